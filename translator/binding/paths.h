#pragma once

#include <string>
#include <vector>

#include "translator/binding/scope.h"

namespace tarski {

/// The path of one drawn edge, with its names looked up.
class BoundPath {
 public:
  /// One relation along the path, at its position in the search's pattern.
  struct Step {
    Named named;
    std::string name;
    bool inverse = false;
    const std::vector<syntax::Attribute>* attributes = nullptr;
  };

  /// Of an undirected edge, each step goes either way.
  BoundPath(Scope& scope, const syntax::Edge& edge, Tag from, Tag to);

  /// Without the tags of the summaries.
  const SearchEdge& search() const { return search_; }
  /// Those of an undirected edge come once.
  const std::vector<Step>& steps() const { return steps_; }
  /// The relation that says all of it, or null if none does.
  ExpressionPtr Exactly() const;
  /// The pairs that some walk joins, whatever values the label variables have.
  ExpressionPtr Relation() const { return RelationOf(search_.query->pattern); }
  PathEdge ToSearch() const;

 private:
  PathPattern Bind(const syntax::Path& path, bool inverse);
  PathPattern BindOthers(const syntax::Path& path, bool inverse);
  PathPattern BindStep(Step step);
  LabelTest BindLabel(const Step& step, const syntax::Attribute& attribute);
  Summary BindSummary(const syntax::Yield& yield);
  Operand OperandOf(const ExpressionPtr& relation);
  ExpressionPtr RelationOf(const PathPattern& pattern) const;

  Scope& scope_;
  Use use_;
  bool undirected_;
  SearchEdge search_;
  std::vector<Step> steps_;
  std::vector<std::vector<ExpressionPtr>> ranges_;  ///< By label.
  std::map<Operand, std::string> defined_labels_;
};

/// From each link of the edge to its source (kForward) or its target.
ExpressionPtr EndsOfLinks(Expressions& expressions, const std::string& name, const Named& edge, Direction end);

/// The pairs that the relation joins by at least one step.
ExpressionPtr Moving(Expressions& expressions, const ExpressionPtr& path);

}  // namespace tarski
