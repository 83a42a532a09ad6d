#pragma once

#include <map>
#include <tuple>
#include <vector>

#include "translator/updates/action.h"

namespace tarski {

/// Gathers the effects of a statement, and gives them as assignments of Tarski expressions to the stored relations.
class Effects {
 public:
  /// The effect happens for each oid of the combined node.
  void Add(const ExpressionPtr& node, const Effect& effect);

  std::vector<ExpressionPtr> Assignments(Names& names, Changes& changes) const;

 private:
  /// Like effects on one combined node, whose pairs one operator lists.
  struct Bundle {
    ExpressionPtr node;
    Effect first;
    std::vector<std::pair<ScalarPtr, ScalarPtr>> ends;
  };

  std::vector<Bundle> bundles_;
  std::map<std::tuple<const Expression*, Effect::Kind, std::string, bool>, size_t> places_;
};

}  // namespace tarski
