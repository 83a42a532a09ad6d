#include "algebra/expression.h"

namespace tarski {

std::vector<RelationPtr> RelationsOf(const Items& items, size_t first) {
  std::vector<RelationPtr> relations;
  for (size_t i = first; i < items.size(); ++i) {
    if (const auto* relation = std::get_if<RelationPtr>(&items[i])) relations.push_back(*relation);
  }
  return relations;
}

}  // namespace tarski
