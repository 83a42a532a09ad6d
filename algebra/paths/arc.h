#pragma once

#include <span>

#include "algebra/value.h"

namespace tarski::paths {

/// A node together with a state of the automaton and a binding of the labels, by its number in some graph of them.
using Vertex = uint32_t;

/// One step between vertices.
struct Arc {
  Vertex to = 0;
  Id link = kNoId;  ///< As in Hop.
  uint32_t letter = 0;
};
using Arcs = std::span<const Arc>;

/// The end of the best walk to a node.
struct Arrival {
  Vertex vertex = 0;
  Id node = 0;
  double cost = 0;
};

}  // namespace tarski::paths
