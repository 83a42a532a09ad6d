#include "translator/script.h"

#include <algorithm>

#include "algebra/explain.h"
#include "algebra/tags/tables.h"
#include "translator/datalog.h"
#include "translator/definitions/definitions.h"
#include "translator/reduction/report.h"
#include "translator/updates/modification.h"
#include "translator/views.h"

namespace tarski {
namespace {

using Explain = syntax::Statement::Explain;

/// Takes the rows that EXPLAIN ANALYZE computes.
class Discard final : public ResultSink {
 public:
  void Begin(const std::vector<std::string>& /*columns*/, bool /*is_graph*/) override {}
  void Rows(const RowBatch& /*batch*/) override {}
  void End() override {}
  void Plan(const PlanReport& /*plan*/) override {}
};

class ScriptRun {
 public:
  ScriptRun(const syntax::Script& script, const Parameters& parameters, const Environment& environment)
      : script_(script), parameters_(parameters), environment_(environment) {}

  void Run() {
    for (const syntax::Statement& statement : script_.statements) {
      environment_.budget.Check();
      statement_ = &statement;
      Report report;
      Expressions expressions(environment_.snapshot.dictionary_size());
      State state(*this, expressions, statement.explain == Explain::kNo ? nullptr : &report);
      std::visit([&](const auto& body) { Run(body, state.names); }, statement.body);
      std::erase_if(unread_, [&](const auto& name) { return state.names.definitions().WasRead(name.first); });
    }
    if (unread_.empty() && new_views_.empty()) return;
    // A mistake in a definition is reported even if nothing reads it.
    Expressions expressions(environment_.snapshot.dictionary_size());
    State state(*this, expressions, nullptr);
    for (const syntax::Definition* view : new_views_) CheckView(state.names, *view, defined_);
    for (const auto& [name, span] : unread_) state.names.Find({name, span});
  }

 private:
  /// The database as it is now.
  struct State {
    State(const ScriptRun& run, Expressions& expressions, Report* report)
        : values(run.environment_.snapshot),
          context{run.environment_.snapshot, values, run.environment_.budget, run.environment_.workers},
          names(context, expressions, &run.defined_, &run.parameters_, report) {}

    Values values;
    Context context;
    Names names;
  };

  Transaction& transaction() const { return *environment_.transaction; }

  static ExpressionPtr Emitted(Names& names, const Answer& answer, ResultSink& sink) {
    return Emit(names.expressions(), answer.node, answer.columns, answer.items, answer.is_graph, sink);
  }

  void ExplainProgram(const Program& program, Names& names) const {
    Profile profile(program);
    const bool analyzes = statement_->explain == Explain::kAnalyze;
    if (analyzes) Machine::Run(program, names.context(), &profile);
    Describe(program, analyzes ? &profile : nullptr, names.report()->plan);
    SendPlan(names.report()->plan, names.context(), environment_.sink);
  }

  void Run(const syntax::Query& query, Names& names) {
    const Answer answer = PlanQuery(names, query);
    if (statement_->explain == Explain::kNo) {
      Machine::Run(Compile({Emitted(names, answer, environment_.sink)}), names.context());
    } else if (statement_->explain == Explain::kDatalog) {
      std::vector<const syntax::Definition*> in_force;
      for (const std::string& name : names.definitions().AllNames()) {
        for (const Rule& rule : names.definitions().RulesOf(name)) in_force.push_back(rule.definition);
      }
      SendLines("datalog", ExplainDatalog(query, in_force, parameters_, names.context()), names.context(),
                environment_.sink);
    } else {
      Discard discard;
      ExplainProgram(Compile({Emitted(names, answer, discard)}), names);
    }
  }

  void Run(const syntax::Modification& statement, Names& names) {
    const bool explains = statement_->explain != Explain::kNo;
    Changes changes(names.context(), explains ? nullptr : environment_.transaction);
    Modification modification(names, statement, changes);
    const Program program = Compile(modification.roots());
    if (explains) return ExplainProgram(program, names);
    const auto lists = std::make_shared<IdLists>();
    Machine::Run(program, names.context(), nullptr, lists);
    changes.Apply();
    if (!statement.result) return;

    names.expressions().Forget();
    State after(*this, names.expressions(), nullptr);
    const auto lists_after = std::make_shared<IdLists>();
    const Answer answer = modification.PlanReturn(after.names, *lists, *lists_after);
    Machine::Run(Compile({Emitted(after.names, answer, environment_.sink)}), after.context, nullptr, lists_after);
  }

  void Run(const syntax::Definition& definition, Names& names) {
    RequireDefinable(names, definition);
    if (definition.is_view) {
      const Span span = statement_->span;
      StoreView(names, transaction(), definition,
                std::string_view(script_.text).substr(span.begin, span.end - span.begin));
      new_views_.push_back(&definition);
    } else {
      defined_[definition.name.text].push_back({&definition});
      unread_[definition.name.text] = definition.name.span;
    }
  }

  void Run(const syntax::Declare& declare, Names& names) {
    names.WillWrite(declare.name, declare.kind);
    for (const AttributeDeclaration& attribute : declare.declaration.attributes) {
      names.WillWrite({attribute.name, statement_->span}, RelationKind::kAttribute);
    }
    for (const auto& [from, to] : declare.declaration.ends) {
      for (const std::string& end : {from, to}) names.WillWrite({end, statement_->span}, RelationKind::kClass);
    }
    transaction().Declare(declare.name.text, declare.kind, declare.declaration);
    transaction().EndStatement();
  }

  void Run(const syntax::Drop& drop, Names& names) {
    // Views that read each other can only go together.
    std::set<std::string> leaving;
    for (const auto* later = statement_; later != script_.statements.data() + script_.statements.size(); ++later) {
      if (const auto* other = std::get_if<syntax::Drop>(&later->body); other != nullptr && !other->kind && !drop.kind)
        leaving.insert(other->name.text);
    }
    DropName(names, transaction(), drop, leaving);
    transaction().EndStatement();
    std::erase_if(new_views_, [&](const syntax::Definition* view) { return view->name.text == drop.name.text; });
  }

  const syntax::Script& script_;
  const Parameters& parameters_;
  const Environment& environment_;
  const syntax::Statement* statement_ = nullptr;
  Rules defined_;
  std::map<std::string, Span> unread_;
  std::vector<const syntax::Definition*> new_views_;
};

}  // namespace

bool Writes(const syntax::Script& script) {
  return std::any_of(script.statements.begin(), script.statements.end(), [](const syntax::Statement& statement) {
    if (statement.explain != Explain::kNo) return false;
    if (const auto* definition = std::get_if<syntax::Definition>(&statement.body)) return definition->is_view;
    return !std::holds_alternative<syntax::Query>(statement.body);
  });
}

void RunScript(const syntax::Script& script, const Parameters& parameters, const Environment& environment) {
  ScriptRun(script, parameters, environment).Run();
}

}  // namespace tarski
