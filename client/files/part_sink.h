#pragma once

#include <cstddef>
#include <functional>
#include <string>

namespace tarski {
namespace v1 {
class GraphPart;
}

/// Where a reader sends what it finds. Only `part` must be set.
struct PartSink {
  /// Takes the next part of the graph, of about a megabyte at most. It may move from it.
  std::function<void(v1::GraphPart&)> part;
  /// A line for the user about what was detected or left out.
  std::function<void(const std::string&)> note = [](const std::string&) {};
  /// How far the reader is, from 0 to 1. It may throw to stop the reader.
  std::function<void(double)> progress = [](double) {};
};

}  // namespace tarski
