#include <algorithm>

#include "translator/datalog.h"
#include "translator/datalog/kinds.h"
#include "translator/datalog/rows.h"

namespace tarski {
namespace datalog {
namespace {

using syntax::Expression;

bool IsComputed(const Expression& expression) {
  using Form = Expression::Kind;
  return expression.kind != Form::kVariable && expression.kind != Form::kLiteral && expression.kind != Form::kParameter;
}

class Explanation {
 public:
  Explanation(const std::vector<const syntax::Definition*>& definitions, const Parameters& parameters,
              const Context& context)
      : parameters_(parameters), context_(context), vocabulary_(program_, definitions, context) {}

  void AddBranch(const syntax::Query::Branch& branch) {
    const syntax::Return& result = branch.result;
    if (result.form == syntax::Return::Form::kGraph) Refuse("RETURN GRAPH", result.span);
    if (result.skip || result.limit) Refuse("SKIP or LIMIT", (result.skip ? result.skip : result.limit)->span);
    Statement statement(program_, vocabulary_, parameters_, context_.budget, /*recursive=*/false);
    std::vector<Expression> star;
    if (result.form == syntax::Return::Form::kStar) star = StarItems(branch.match, result.span, statement);
    std::vector<const Expression*> items;
    items.reserve(star.size() + result.items.size());
    for (const Expression& item : star) items.push_back(&item);
    for (const syntax::Return::Item& item : result.items) items.push_back(&item.expression);
    AddRows(branch.match, items, std::string(Program::kAnswer), statement);
    columns_ = items.size();
  }

  void AddDefinitions() {
    while (const syntax::Definition* definition = vocabulary_.NextDefinition()) {
      const size_t first_rule = program_.rules().size();
      try {
        AddDefinition(*definition);
      } catch (const Error& error) {
        if (!definition->is_view || !error.span()) throw;
        throw Error(error.code(), "in the view " + SpellName(definition->name.text) + ": " + error.what());
      }
      if (definition->is_view) ForgetSpans(first_rule);
    }
    if (ranges_over_values_ && computes_values_) {
      Refuse("this negation in a recursive definition, among definitions that make new values", std::nullopt);
    }
  }

  std::vector<std::string> Lines() {
    std::map<std::string, size_t> needed = program_.Prune();
    std::set<std::string> given;
    KindCheck kinds;
    std::vector<std::string> facts;
    vocabulary_.ReadFacts(needed, [&](const Atom& fact) {
      given.insert(fact.predicate);
      kinds.AddFact(fact);
      facts.push_back(fact.Print() + ".");
    });
    kinds.Apply(program_);

    std::vector<std::string> lines;
    for (const Rule& rule : program_.rules()) {
      given.insert(rule.head.predicate);
      lines.push_back(rule.Print());
    }
    lines.push_back("#show " + std::string(Program::kAnswer) + "/" + std::to_string(columns_) + ".");
    for (const auto& [predicate, arity] : needed) {
      if (!given.contains(predicate)) lines.push_back("#defined " + predicate + "/" + std::to_string(arity) + ".");
    }
    if (!facts.empty()) lines.emplace_back("% The stored relations that these rules read.");
    lines.insert(lines.end(), std::make_move_iterator(facts.begin()), std::make_move_iterator(facts.end()));
    return lines;
  }

 private:
  void AddDefinition(const syntax::Definition& definition) {
    const std::string& name = definition.name.text;
    Statement statement(program_, vocabulary_, parameters_, context_.budget, vocabulary_.IsRecursive(name));
    std::map<std::string, const Expression*> labels;
    for (const syntax::Attribute& label : definition.labels) labels[label.name.text] = &label.value;
    std::vector<const Expression*> items{&definition.from};
    if (definition.to) items.push_back(&*definition.to);
    for (const auto& [label, value] : labels) items.push_back(value);

    const std::string rows = labels.empty() ? vocabulary_.Pairs(name) : program_.NewPredicate(name + "_row");
    AddRows(definition.match, items, rows, statement);
    if (definition.to) AddLinks(name, labels, rows);
    ranges_over_values_ |= statement.ranges_over_values;
    computes_values_ |=
        std::any_of(items.begin(), items.end(), [](const Expression* item) { return IsComputed(*item); });
  }

  /// A defined link is told from its twins by its labels.
  void AddLinks(const std::string& name, const std::map<std::string, const Expression*>& labels,
                const std::string& rows) {
    const Term from = Term::Variable("X");
    const Term to = Term::Variable("Y");
    Atom row{rows, {from, to}};
    Term identity = Term::Tuple({});
    for (const auto& [label, value] : labels) {
      row.terms.push_back(Term::Variable("V" + std::to_string(row.terms.size() - 1)));
      identity.parts.insert(identity.parts.end(), {Term::String(label), row.terms.back()});
    }
    const Term link = Term::OfLink(Term::String(name), from, to, identity);
    program_.Add({vocabulary_.Pairs(name), {from, to}}, {Literal::Of(row)});
    program_.Add({vocabulary_.Links(name), {link, from, to}}, {Literal::Of(row)});
    auto value = row.terms.begin() + 2;
    for (const auto& [label, expression] : labels) {
      std::vector<Literal> body{Literal::Of(row)};
      if (IsComputed(*expression)) body.push_back(Literal::Compare(*value, "!=", Term::Null()));
      program_.Add({vocabulary_.Label(name, label), {link, *value++}}, std::move(body));
    }
  }

  /// Places in a view's text say nothing of the running script.
  void ForgetSpans(size_t first_rule) {
    for (size_t i = first_rule; i < program_.rules().size(); ++i) {
      for (Literal& literal : program_.rules()[i].body) {
        if (literal.span) literal.span = Span{};
      }
    }
  }

  const Parameters& parameters_;
  const Context& context_;
  Program program_;
  Vocabulary vocabulary_;
  size_t columns_ = 0;
  bool ranges_over_values_ = false;
  bool computes_values_ = false;
};

}  // namespace
}  // namespace datalog

std::vector<std::string> ExplainDatalog(const syntax::Query& query,
                                        const std::vector<const syntax::Definition*>& definitions,
                                        const Parameters& parameters, const Context& context) {
  datalog::Explanation explanation(definitions, parameters, context);
  for (const syntax::Query::Branch& branch : query.branches) explanation.AddBranch(branch);
  explanation.AddDefinitions();
  return explanation.Lines();
}

}  // namespace tarski
