#include "translator/updates/effects.h"

#include "algebra/tags/combine.h"

namespace tarski {
namespace {

/// What a statement does to one relation.
struct Change {
  std::vector<ExpressionPtr> removed;
  std::vector<ExpressionPtr> added;
  std::vector<ExpressionPtr> replacing;
  std::vector<ExpressionPtr> single;  ///< Those of `replacing` whose subjects get one value.
  Span span;
};

/// The pairs of an edge that end in one of the nodes, found from that end.
ExpressionPtr PairsInto(Expressions& expressions, const ExpressionPtr& edge, const ExpressionPtr& nodes) {
  const Tag source = expressions.NewTag("source");
  const Tag target = expressions.NewTag("deleted");
  const double size = nodes->estimate.pairs;
  const ExpressionPtr ends = Extend(expressions, Scan(expressions, nullptr, target, nodes, size), source,
                                    {{target, expressions.Inverse(edge)}}, nullptr, size);
  return Pairs(expressions, ends, {{TagScalar(source, "source"), TagScalar(target, "deleted")}});
}

void DeleteNodes(Names& names, const ExpressionPtr& nodes, std::map<std::string, Change>& changes) {
  Expressions& expressions = names.expressions();
  for (const auto& [name, entry] : names.context().snapshot.catalog().relations) {
    if (entry.pairs.pairs == 0) continue;
    const ExpressionPtr pairs = names.Stored(name).pairs;
    changes[name].removed.push_back(expressions.Compose({nodes, pairs}));
    if (entry.kind == RelationKind::kEdge) changes[name].removed.push_back(PairsInto(expressions, pairs, nodes));
  }
}

}  // namespace

void Effects::Add(const ExpressionPtr& node, const Effect& effect) {
  const auto [place, is_new] =
      places_.try_emplace({node.get(), effect.kind, effect.name, effect.single.has_value()}, bundles_.size());
  if (is_new) bundles_.push_back({node, effect});
  bundles_[place->second].ends.emplace_back(effect.left, effect.right);
}

std::vector<ExpressionPtr> Effects::Assignments(Names& names, Changes& changes) const {
  Expressions& expressions = names.expressions();
  std::map<std::string, Change> by_name;
  std::vector<ExpressionPtr> deleted;
  for (const auto& [node, effect, ends] : bundles_) {
    const ExpressionPtr pairs = Pairs(expressions, node, ends);
    if (effect.kind == Effect::Kind::kDelete) {
      deleted.push_back(pairs);
      continue;
    }
    Change& change = by_name[effect.name];
    if (effect.kind != Effect::Kind::kReplace) {
      (effect.kind == Effect::Kind::kAdd ? change.added : change.removed).push_back(pairs);
      continue;
    }
    change.replacing.push_back(pairs);
    if (effect.single) {
      change.single.push_back(pairs);
      change.span = *effect.single;
    }
    const ExpressionPtr old = names.Find({effect.name}).pairs;
    if (old->estimate.pairs == 0) continue;
    std::vector<std::pair<ScalarPtr, ScalarPtr>> subjects = ends;
    for (auto& [subject, value] : subjects) value = subject;
    change.removed.push_back(expressions.Compose({Pairs(expressions, node, subjects), old}));
  }

  std::vector<ExpressionPtr> roots;
  if (!deleted.empty()) {
    const ExpressionPtr all = expressions.Union(deleted);
    roots.push_back(DeleteEach(expressions, changes, all));
    DeleteNodes(names, all, by_name);
  }
  for (auto& [name, change] : by_name) {
    const ExpressionPtr replacing = expressions.Union(change.replacing);
    if (change.single.size() < change.replacing.size()) change.added.push_back(replacing);
    if (!change.single.empty()) {
      const bool all_single = change.single.size() == change.replacing.size();
      const ExpressionPtr checked =
          all_single ? replacing
                     : expressions.Compose({expressions.LeftId(expressions.Union(change.single)), replacing});
      change.added.push_back(Single(expressions, checked, name, change.span));
    }
    if (!change.removed.empty())
      roots.push_back(RemoveFrom(expressions, changes, name, expressions.Union(change.removed)));
    if (!change.added.empty()) roots.push_back(AddTo(expressions, changes, name, expressions.Union(change.added)));
  }
  return roots;
}

}  // namespace tarski
