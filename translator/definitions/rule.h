#pragma once

#include <memory>
#include <optional>
#include <string>

#include "translator/results/projection.h"

namespace tarski {

/// One definition, with its names looked up.
class BoundRule {
 public:
  /// A combined node with an oid for each thing that the rule defines, or several.
  struct Rows {
    ExpressionPtr node;
    double cost = 0;
    Tag source = 0;
    Tag target = 0;  ///< For a class, the same as `source`.
    Tag link = 0;
    Tag seed = 0;  ///< The tag of the Input, if it is seeded.
  };

  /// `labelled` is whether some rule of the name has labels: then all define links.
  BoundRule(Names& names, const syntax::Definition& definition, bool labelled);

  const QueryGraph& graph() const { return *scope_->graph; }
  bool aggregates() const { return all_->aggregates(); }
  bool has_arithmetic() const;
  /// The tags of the matches that the head reads.
  TagSet Reads() const { return all_->Reads(); }
  /// The node of the pattern that is this end of the head, if one is.
  std::optional<Tag> NodeAt(Direction end) const;

  /// Its pairs as an expression of the classic operators, or null. `graph` is its own, or one made from it.
  ExpressionPtr AsRelation(const Reducer& reducer, const QueryGraph& graph) const;
  Rows Plan(const Reducer& reducer, QueryGraph graph, bool with_links) const;
  /// The same for a known value of one end, if the pattern can start from that.
  std::optional<Rows> PlanSeeded(const Reducer& reducer, Direction end, bool with_links) const;

 private:
  const Projection& ProjectionFor(bool with_links) const { return with_links || ends_ == nullptr ? *all_ : *ends_; }
  const ScalarPtr& End(const Projection& projection, Direction end) const;
  std::optional<Tag> NodeOf(const Scalar& item) const;
  void Unpack(const Scalar& item, const ScalarPtr& value, Goal& goal) const;
  Rows PlanFrom(const Reducer& reducer, QueryGraph graph, Goal goal, bool with_links) const;

  const syntax::Definition* definition_;
  std::unique_ptr<Scope> scope_;
  std::vector<std::string> labels_;
  std::unique_ptr<Projection> all_;
  std::unique_ptr<Projection> ends_;  ///< Null where the ends need the labels, or there are none.
};

/// What the rules of a name that is not recursive define. `outline` has its kind and labels.
Named Define(const Reducer& reducer, const std::string& name, Named outline, const std::vector<BoundRule>& rules);

}  // namespace tarski
