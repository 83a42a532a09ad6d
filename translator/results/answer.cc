#include "translator/results/answer.h"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/tags/compute.h"
#include "translator/binding/patterns.h"
#include "translator/binding/terms.h"
#include "translator/reduction/report.h"
#include "translator/results/graph_rows.h"

namespace tarski {
namespace {

using Form = syntax::Return::Form;

/// SKIP and LIMIT.
class Window {
 public:
  Window(const Names& names, const syntax::Return& clause)
      : skip_(NumberOf(names, clause.skip, "SKIP").value_or(0)), limit_(NumberOf(names, clause.limit, "LIMIT")) {}

  /// How many rows from the start it depends on.
  std::optional<uint64_t> end() const { return limit_ ? std::optional(Plus(skip_, *limit_)) : std::nullopt; }
  bool cuts() const { return skip_ > 0 || limit_; }
  ExpressionPtr Cut(Expressions& expressions, const ExpressionPtr& node) const {
    return cuts() ? Slice(expressions, node, skip_, limit_) : node;
  }

 private:
  static std::optional<uint64_t> NumberOf(const Names& names, const std::optional<syntax::Expression>& given,
                                          const char* word) {
    if (!given) return std::nullopt;
    const Value value = IsConstant(*given) ? ValueOf(names, *given) : Value();
    if (value.kind() == Value::Kind::kInt && value.integer() >= 0) return value.integer();
    throw Error(ErrorCode::kInvalid,
                fmt::format("{} takes a whole number that is not negative, not {}", word, Spell(value)), given->span);
  }

  uint64_t skip_;
  std::optional<uint64_t> limit_;
};

void RefuseColumnNumbers(const syntax::Return& clause) {
  for (const syntax::Return::Key& key : clause.order) {
    const syntax::Expression& number = key.expression;
    if (number.kind != syntax::Expression::Kind::kLiteral || number.value.kind() != Value::Kind::kInt) continue;
    throw Error(ErrorCode::kInvalid, "ORDER BY takes no column number; repeat the item, or name it with AS",
                number.span);
  }
}

TagSet TagsOfItems(const Answer& answer) {
  TagSet tags;
  for (const ScalarPtr& item : answer.items) AddTags(*item, tags);
  return tags;
}

/// Orders and cuts rows that have only their columns. A key may also repeat an item of one of the `clauses`.
void ArrangeColumns(Names& names, const std::vector<const syntax::Return*>& clauses, Answer& answer) {
  Scope nothing(names);
  ScalarBinder binder(nothing, ScalarBinder::Sets::kRefused);
  for (size_t i = 0; i < answer.columns.size(); ++i) {
    binder.Alias(answer.columns[i], answer.items[i]);
    nothing.mentions[answer.columns[i]];
    for (const syntax::Return* clause : clauses) {
      if (clause->form == Form::kItems) binder.Know(clause->items[i].expression, answer.items[i]);
    }
  }
  std::vector<SortKey> keys;
  for (const syntax::Return::Key& key : clauses.back()->order) {
    keys.push_back({binder.Bind(key.expression), key.descending});
    if (nothing.graph->groups.empty()) continue;
    throw Error(ErrorCode::kInvalid, "this ORDER BY can use only the columns; return the EXISTS too",
                key.expression.span);
  }
  const Window window(names, *clauses.back());
  if (!keys.empty()) answer.node = Order(names.expressions(), answer.node, keys, window.end());
  answer.node = window.Cut(names.expressions(), answer.node);
}

Answer Unite(Names& names, const syntax::Query& query, const std::vector<Answer>& answers) {
  Expressions& expressions = names.expressions();
  Answer all{nullptr, answers[0].columns, {}, answers[0].is_graph};
  for (const std::string& column : all.columns) all.items.push_back(TagScalar(expressions.NewTag(column), column));
  std::vector<ExpressionPtr> parts;
  std::vector<const syntax::Return*> clauses;
  for (const Answer& answer : answers) {
    const syntax::Return& clause = *clauses.emplace_back(&query.branches[parts.size()].result);
    if (answer.columns.size() != all.columns.size()) {
      throw Error(
          ErrorCode::kInvalid,
          fmt::format("the branches of a UNION need the same number of columns, but this has {} and the first has {}",
                      answer.columns.size(), all.columns.size()),
          clause.span);
    }
    all.is_graph = all.is_graph && answer.is_graph;
    ExpressionPtr& part = parts.emplace_back(answer.node);
    for (size_t i = 0; i < all.items.size(); ++i) part = Compute(expressions, part, all.items[i]->tag, answer.items[i]);
  }
  all.node = Concat(expressions, parts);
  all.node = Project(expressions, all.node, TagsOfItems(all), std::nullopt, OidsOf(all.node));
  ArrangeColumns(names, clauses, all);
  return all;
}

}  // namespace

BoundReturn::BoundReturn(Scope& scope, const syntax::Return& clause, bool own_order)
    : scope_(scope), clause_(clause), own_order_(own_order) {
  RefuseColumnNumbers(clause);
  if (clause.form == Form::kGraph) return;
  std::vector<const syntax::Expression*> items;
  for (const syntax::Return::Item& item : clause.items) {
    items.push_back(&item.expression);
    columns_.push_back(item.column);
  }
  if (clause.form == Form::kStar) {
    for (const auto& [name, first] : scope.mentions) columns_.push_back(name);
    if (columns_.empty())
      throw Error(ErrorCode::kInvalid, "RETURN * lists the variables, but the pattern names none", clause.span);
    std::ranges::sort(columns_, {}, [&](const std::string& name) { return scope.mentions[name].begin; });
    for (const std::string& name : columns_) {
      items.push_back(&starred_.emplace_back(
          syntax::Expression{.kind = syntax::Expression::Kind::kVariable, .span = clause.span, .name = name}));
    }
  }
  projection_ = std::make_unique<Projection>(scope, items, clause.distinct);
  for (size_t i = 0; i < clause.items.size(); ++i) {
    if (clause.items[i].named) projection_->Name(i, columns_[i]);
  }
  for (size_t i = 0; own_order && i < clause.order.size(); ++i) {
    keys_.push_back({projection_->BindKey(clause.order[i].expression), clause.order[i].descending});
  }
}

Answer BoundReturn::PlanGraph(const Reducer& reducer) const {
  Answer answer{nullptr, {"from", "edge", "to"}, {}, true};
  std::array<Tag, 3> tags{};
  for (size_t i = 0; i < tags.size(); ++i) {
    tags[i] = reducer.expressions().NewTag(answer.columns[i]);
    answer.items.push_back(TagScalar(tags[i], answer.columns[i]));
  }
  answer.node = GraphRows(reducer, scope_, tags);
  if (own_order_) ArrangeColumns(scope_.names(), {&clause_}, answer);
  return answer;
}

Answer BoundReturn::Plan(const Reducer& reducer, QueryGraph graph, Goal start, bool merged) const {
  if (projection_ == nullptr) return PlanGraph(reducer);
  Expressions& expressions = reducer.expressions();
  const Window window(scope_.names(), own_order_ ? clause_ : syntax::Return{});
  const bool merges = clause_.distinct && projection_->has_lookalikes();
  start.rows = merges || (merged && !window.cuts()) ? Goal::Rows::kAtLeastOnce : Goal::Rows::kOnce;
  Answer answer{projection_->Plan(reducer, std::move(graph), std::move(start)).node, columns_, projection_->items()};

  const TagSet looks = TagsOfItems(answer);
  const auto merge = [&] { answer.node = Project(expressions, answer.node, looks, std::nullopt, OidsOf(answer.node)); };
  // Of the rows that look the same, the one that sorts first decides the place.
  const bool sorts_first =
      merges && std::ranges::any_of(keys_, [&](const SortKey& key) { return !Includes(looks, TagsOf(*key.scalar)); });
  if (merges && !sorts_first) merge();
  if (!keys_.empty()) answer.node = Order(expressions, answer.node, keys_, sorts_first ? std::nullopt : window.end());
  if (sorts_first) merge();
  answer.node = window.Cut(expressions, answer.node);
  return answer;
}

Answer PlanQuery(Names& names, const syntax::Query& query) {
  const Reducer reducer(names.expressions(), names.context().budget, names.report());
  const bool is_union = query.branches.size() > 1;
  std::vector<Answer> answers;
  for (const syntax::Query::Branch& branch : query.branches) {
    const std::unique_ptr<Scope> scope = BindMatch(names, branch.match);
    const BoundReturn bound(*scope, branch.result, !is_union || &branch != &query.branches.back());
    answers.push_back(bound.Plan(reducer, *scope->graph, {}, is_union));
    if (names.report() != nullptr) names.report()->Expect(reducer, *scope->graph, scope->matched);
  }
  return is_union ? Unite(names, query, answers) : answers[0];
}

}  // namespace tarski
