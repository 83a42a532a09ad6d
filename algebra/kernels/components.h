#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "algebra/budget.h"

namespace tarski::kernels {

/// A list of numbers for each of 0, 1, 2 and so on, built in that order.
struct Lists {
  size_t size() const { return offsets.size() - 1; }
  std::span<const uint32_t> operator[](size_t index) const {
    return {items.data() + offsets[index], items.data() + offsets[index + 1]};
  }
  /// Ends a list with the items added since the last one.
  void Close() { offsets.push_back(items.size()); }

  std::vector<uint32_t> offsets = {0};
  std::vector<uint32_t> items;
};

/// The strong components of a graph, numbered so that no edge leads to a higher one.
struct Components {
  std::vector<uint32_t> of_node;
  Lists members;
};

/// Tarjan's algorithm in Pearce's form, without recursion.
Components FindComponents(const Budget& budget, const Lists& successors);

}  // namespace tarski::kernels
