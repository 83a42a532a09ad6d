#include <fmt/core.h>

#include <array>
#include <optional>

#include "algebra/classic/listing.h"
#include "algebra/explain.h"
#include "translator/algebra_script/algebra_script.h"
#include "translator/algebra_script/translation.h"

namespace tarski {
namespace {

using algebra_syntax::Node;
using Kind = Node::Kind;
using Explain = algebra_syntax::Statement::Explain;

void SendPairs(const Context& context, const Relation& relation, ResultSink& sink) {
  constexpr size_t kBatchRows = 4096;
  std::vector<Id> lefts;
  std::vector<Id> rights;
  const auto flush = [&] {
    sink.Rows({context.values, lefts.size(), {{.ids = lefts.data()}, {.ids = rights.data()}}});
    lefts.clear();
    rights.clear();
  };
  const std::vector<Id> starts = relation.Lefts();
  const auto cursor = relation.Open();
  sink.Begin({"left", "right"}, false);
  for (const Id left : starts) {
    context.budget.Check();
    for (const Id right : cursor->Row(left)) {
      lefts.push_back(left);
      rights.push_back(right);
      if (lefts.size() == kBatchRows) flush();
    }
  }
  if (!lefts.empty()) flush();
  sink.End();
}

void SendTable(const Context& context, const std::vector<std::string>& columns,
               const std::vector<std::vector<Value>>& rows, ResultSink& sink) {
  sink.Begin(columns, false);
  for (const std::vector<Value>& row : rows) {
    RowBatch batch{context.values, 1};
    for (const Value& cell : row) batch.columns.push_back({.values = &cell});
    sink.Rows(batch);
  }
  sink.End();
}

/// Runs one statement.
class StatementRun {
 public:
  StatementRun(const algebra_syntax::Script& script, Workspace& workspace, const Environment& environment)
      : workspace_(workspace), environment_(environment), translation_(script, workspace) {}

  /// Returns whether `changes` has something to write.
  bool Run(const algebra_syntax::Statement& statement, Changes& changes) {
    const Node& node = statement.body;
    if (statement.explain != Explain::kNo) {
      ExplainExpression(node, statement.explain == Explain::kAnalyze);
    } else if (node.is_command()) {
      return RunCommand(node, changes);
    } else {
      Evaluate({translation_.Translate(node)}, /*shown=*/!node.is_assignment());
    }
    return false;
  }

 private:
  const Context& context() const { return workspace_.context(); }
  const Catalog& catalog() const { return environment_.snapshot.catalog(); }
  bool InSession(const Node& name) const { return workspace_.relations().contains(name.name); }

  bool RunCommand(const Node& node, Changes& changes) {
    switch (node.kind) {
      case Kind::kCreate:
        Create(node.operands[0], changes);
        return true;
      case Kind::kStore:
        return Store(node.operands[0], changes);
      case Kind::kAppend:
        return Append(node.operands[0], node.operands[1], changes);
      case Kind::kLoad:
        Load(node.operands[0]);
        break;
      case Kind::kScan:
        Evaluate({translation_.Translate(node.operands[0])}, /*shown=*/true);
        break;
      case Kind::kDelete:
        if (!workspace_.Forget(node.operands[0].name)) Drop(node.operands[0]);
        break;
      case Kind::kDeleteVariable:
        if (workspace_.variables.erase(node.operands[0].name) == 0) translation_.RefuseUnknown(node.operands[0]);
        break;
      case Kind::kShowDictionary:
        ShowDictionary();
        break;
      case Kind::kShowOidStrategy:
        SendTable(context(), {"strategy", "command"},
                  {workspace_.relation_sensitive_oids
                       ? std::vector{Value::String("relation-sensitive"), Value::String("rel_oid")}
                       : std::vector{Value::String("tuple-sensitive"), Value::String("tup_oid")}},
                  environment_.sink);
        break;
      default:
        workspace_.relation_sensitive_oids = node.kind == Kind::kRelationOids;
    }
    return false;
  }

  /// Runs the roots and the statement's assignments as one program. If `shown`, the first root is the result.
  Items Evaluate(std::vector<ExpressionPtr> roots, bool shown) {
    size_t next = roots.size();
    for (const auto& [key, assigned] : translation_.assigned()) {
      roots.push_back(assigned.value);
      if (assigned.guard != nullptr) roots.push_back(assigned.guard);
    }
    program_ = translation_.Compile(roots);
    Items results = Machine::Run(program_, context());
    const auto relation = [&](size_t root) -> const Relation& { return *std::get<RelationPtr>(results[root]); };
    if (shown) SendPairs(context(), relation(0), environment_.sink);
    for (const auto& [key, assigned] : translation_.assigned()) {
      const Relation& value = relation(next++);
      if (assigned.guard != nullptr && !classic::HasPair(context(), relation(next++))) continue;
      if (!key.is_variable) {
        workspace_.Assign(key.name, value);
      } else if (const std::vector<Id> ids = classic::ListLefts(context(), value); !ids.empty()) {
        workspace_.variables[key.name] = context().values[ids.front()];
      }
    }
    return results;
  }

  void ExplainExpression(const Node& node, bool analyze) {
    const Program program = translation_.Compile({translation_.Translate(node)});
    Profile profile(program);
    profile.count_relations = true;
    if (analyze) Machine::Run(program, context(), &profile);
    PlanReport plan;
    Describe(program, analyze ? &profile : nullptr, plan);
    SendPlan(plan, context(), environment_.sink);
  }

  void Create(const Node& name, Changes& changes) {
    if (translation_.names().Has(name.name)) {
      throw Error(ErrorCode::kSchema, fmt::format("{} exists already; delete it first", SpellName(name.name)),
                  name.span);
    }
    changes.Ensure(name.name, RelationKind::kEdge);
  }

  void Load(const Node& name) {
    if (!translation_.names().Has(name.name)) {
      if (!InSession(name)) translation_.RefuseUnknown(name);
      throw Error(ErrorCode::kUnknownName,
                  fmt::format("{} is not stored: only the session has it", SpellName(name.name)), name.span);
    }
    workspace_.Forget(name.name);
  }

  /// Adds `pairs` to a stored relation, which keeps its kind; with `replace`, its other pairs go.
  void WriteStored(const Node& name, const ExpressionPtr& pairs, bool replace, Changes& changes) {
    Expressions& expressions = translation_.expressions();
    const auto entry = catalog().relations.find(name.name);
    const bool exists = entry != catalog().relations.end();
    const RelationKind kind = exists ? entry->second.kind : RelationKind::kEdge;
    translation_.names().WillWrite({name.name, name.span}, kind);
    changes.Ensure(name.name, kind);
    std::vector<ExpressionPtr> roots = {AddTo(expressions, changes, name.name, pairs)};
    if (replace && exists) {
      const ExpressionPtr stored = translation_.names().Find({name.name, name.span}).pairs;
      roots.push_back(RemoveFrom(expressions, changes, name.name, expressions.Diff(stored, pairs)));
    }
    if (kind != RelationKind::kClass) {
      Evaluate(roots, /*shown=*/false);
      return;
    }
    roots.insert(roots.begin(), expressions.Diff(pairs, expressions.Identity()));
    const std::vector<Pair> strays = PairsOf(context(), *std::get<RelationPtr>(Evaluate(roots, /*shown=*/false)[0]));
    if (strays.empty()) return;
    throw Error(ErrorCode::kSchema,
                fmt::format("{} is a class, so it pairs each member with itself, and cannot hold ({}, {})",
                            SpellName(name.name), Spell(context().values[strays[0].left]),
                            Spell(context().values[strays[0].right])),
                name.span);
  }

  /// Afterwards the name means the stored relation, so that what follows is not lost on a copy.
  bool Store(const Node& name, Changes& changes) {
    if (!InSession(name) && catalog().relations.contains(name.name)) return false;
    WriteStored(name, translation_.Translate(name), /*replace=*/true, changes);
    workspace_.Forget(name.name);
    return true;
  }

  bool Append(const Node& name, const Node& operand, Changes& changes) {
    const ExpressionPtr pairs = translation_.Translate(operand);
    if (!InSession(name)) {
      WriteStored(name, pairs, /*replace=*/false, changes);
      return true;
    }
    const Items all =
        Evaluate({translation_.expressions().Union({translation_.Translate(name), pairs})}, /*shown=*/false);
    workspace_.Assign(name.name, *std::get<RelationPtr>(all[0]));
    return false;
  }

  /// As TQL's DROP, which knows the views that read a relation.
  void Drop(const Node& name) {
    if (!translation_.names().Has(name.name)) translation_.RefuseUnknown(name);
    syntax::Drop drop{.name = {name.name, name.span}};
    if (const auto entry = catalog().relations.find(name.name); entry != catalog().relations.end()) {
      drop.kind = entry->second.kind;
    }
    syntax::Script script;
    script.statements.push_back({.body = std::move(drop)});
    RunScript(script, {}, environment_);
  }

  void ShowDictionary() {
    static constexpr std::array kKinds = {"class", "edge", "attribute"};
    std::vector<std::vector<Value>> rows;
    const auto add = [&](const std::string& name, std::string_view kind, std::optional<size_t> pairs,
                         Value value = {}) {
      rows.push_back(
          {Value::String(name), Value::String(kind), pairs ? Value::Int(*pairs) : Value(), std::move(value)});
    };
    for (const auto& [name, entry] : catalog().relations)
      add(name, kKinds[static_cast<size_t>(entry.kind)], entry.pairs.pairs);
    for (const auto& [name, view] : catalog().views) add(name, "view", std::nullopt);
    for (const auto& [name, held] : workspace_.relations()) add(name, "session", held.pairs.size());
    for (const auto& [name, value] : workspace_.variables) add(name, "variable", std::nullopt, value);
    SendTable(context(), {"name", "kind", "pairs", "value"}, rows, environment_.sink);
  }

  Workspace& workspace_;
  const Environment& environment_;
  AlgebraTranslation translation_;
  Program program_;
};

}  // namespace

void AlgebraScript::Run(const Environment& environment, AlgebraSession* session) const {
  const AlgebraSession empty;
  Workspace workspace(environment, session == nullptr ? empty : *session);
  for (const algebra_syntax::Statement& statement : script_->statements) {
    try {
      Changes changes(workspace.context(), environment.transaction);
      // The run, and every relation that it made, ends before its context does.
      const bool writes = StatementRun(*script_, workspace, environment).Run(statement, changes);
      if (writes) workspace.Write(changes);
    } catch (const Error& error) {
      const ErrorCode code = error.code();
      const bool has_place = code == ErrorCode::kInvalid || code == ErrorCode::kSchema || code == ErrorCode::kExhausted;
      if (error.span() || !has_place) throw;
      throw Error(code, error.what(), statement.body.span);
    }
  }
  if (session != nullptr) *session = workspace.ToSession();
}

}  // namespace tarski
