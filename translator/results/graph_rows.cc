#include "translator/results/graph_rows.h"

#include "algebra/tags/compute.h"
#include "algebra/tags/reshape.h"

namespace tarski {
namespace {

ExpressionPtr RowsOfEdge(const Reducer& reducer, const QueryGraph& graph, const Scope::Drawn& edge,
                         const std::array<Tag, 3>& columns) {
  Expressions& expressions = reducer.expressions();
  if (!edge.link) {
    return Trace(expressions, reducer.Reduce(graph, {ArgumentsOf({edge.path}), Goal::Rows::kOnce}).node, edge.path,
                 columns);
  }
  ExpressionPtr rows = reducer.Reduce(graph, {{*edge.link}}).node;
  const std::array parts = {Function::kSource, Function::kType, Function::kTarget};
  for (size_t i = 0; i < parts.size(); ++i) {
    rows = Compute(expressions, rows, columns[i],
                   FunctionScalar(parts[i], {TagScalar(*edge.link, expressions.NameOf(*edge.link))}));
  }
  return rows;
}

/// `around` is the whole pattern, with the groups and branches that hold this scope drawn in it once more.
void AddRows(const Reducer& reducer, const Scope& scope, QueryGraph around, const std::array<Tag, 3>& columns,
             std::vector<ExpressionPtr>& parts) {
  around.Absorb(*scope.graph);
  for (const Scope::Drawn& edge : scope.edges) parts.push_back(RowsOfEdge(reducer, around, edge, columns));
  for (const auto& inner : scope.inner) {
    if (!inner->group || scope.graph->groups[*inner->group].most != 0U)
      AddRows(reducer, *inner, around, columns, parts);
  }
}

}  // namespace

ExpressionPtr GraphRows(const Reducer& reducer, const Scope& match, const std::array<Tag, 3>& columns) {
  std::vector<ExpressionPtr> parts;
  AddRows(reducer, match, {}, columns, parts);
  const ExpressionPtr all = Concat(reducer.expressions(), parts);
  return Project(reducer.expressions(), all, {columns.begin(), columns.end()}, std::nullopt, OidsOf(all));
}

}  // namespace tarski
