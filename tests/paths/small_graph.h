#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "algebra/kernels/kernels.h"
#include "algebra/paths/path_search.h"
#include "tests/kernels/memory_snapshot.h"

namespace tarski::paths {

/// Nodes and tags are integers, and each is its own id.
struct TestLink {
  int edge = 0;  ///< 0 is `r` and 1 is `s`.
  Id source = 0;
  Id target = 0;
  bool stored = false;
  std::vector<Id> tags;
  std::vector<Value> weights;
};

struct TestGraph {
  Id nodes = 0;
  std::vector<TestLink> links;
  std::set<Id> open;  ///< The class `Open`.
};

/// Each edge has three operands in a row: its pairs, and its links' sources and targets.
enum TestOperand : Operand { kOpen = 6, kTag, kWeight, kOperands };

inline PathPattern Step(int edge, bool inverse = false, std::vector<LabelTest> labels = {}) {
  const auto first = static_cast<Operand>(3 * edge);
  return {.step = {edge == 0 ? "r" : "s", inverse, false, true, first, first + 1, first + 2, std::move(labels)}};
}
inline PathPattern IsOpen() { return {.step = {.name = "Open", .is_class = true, .is_edge = false, .pairs = kOpen}}; }
inline PathPattern Repeat(PathPattern body, uint64_t least, std::optional<uint64_t> most = std::nullopt) {
  return {.kind = PathPattern::Kind::kRepeat, .parts = {std::move(body)}, .least = least, .most = most};
}
inline PathPattern Either(PathPattern a, PathPattern b) {
  return {.kind = PathPattern::Kind::kAlternative, .parts = {std::move(a), std::move(b)}};
}
inline PathPattern Then(PathPattern a, PathPattern b) {
  return {.kind = PathPattern::Kind::kSequence, .parts = {std::move(a), std::move(b)}};
}
inline Summary Yield(SummaryKind kind) {
  const std::set<SummaryKind> plain{SummaryKind::kMinLength, SummaryKind::kMaxLength, SummaryKind::kCount,
                                    SummaryKind::kShortest};
  return plain.contains(kind) ? Summary{kind} : Summary{kind, "w", kWeight};
}

/// A summary's value, or its error.
struct Cell {
  Value value;
  std::string error;
};
/// From the end followed by the labels, to the summaries.
using Table = std::map<std::vector<Id>, std::vector<Cell>>;

/// A test graph as operands of a search.
class LoadedGraph {
 public:
  /// With `by_cursor`, no operand offers adjacency arrays.
  explicit LoadedGraph(const TestGraph& graph, bool by_cursor = false) : snapshot_(graph.nodes + 8) {
    std::vector<std::vector<Pair>> pairs(kOperands);
    uint64_t serial = 0;
    for (const TestLink& link : graph.links) {
      pairs[3 * link.edge].push_back({link.source, link.target});
      if (!link.stored) continue;
      const Id id = snapshot_.Intern(Value::OfLink({link.edge == 0 ? "r" : "s", link.source, link.target, ++serial}));
      pairs[3 * link.edge + 1].push_back({id, link.source});
      pairs[3 * link.edge + 2].push_back({id, link.target});
      for (const Id tag : link.tags) pairs[kTag].push_back({id, tag});
      for (const Value& weight : link.weights) pairs[kWeight].push_back({id, snapshot_.Intern(weight)});
    }
    for (const Id node : graph.open) pairs[kOpen].push_back({node, node});
    values_ = std::make_unique<Values>(snapshot_);
    context_ = std::make_unique<Context>(Context{snapshot_, *values_, budget});
    for (const std::vector<Pair>& relation : pairs) {
      const RelationPtr stored = kernels::Stored(*context_, snapshot_.Store(relation), false);
      const RelationPtr every = kernels::Filter(*context_, [] { return [](Id) { return true; }; });
      operands_.push_back(by_cursor ? kernels::Compose(*context_, {stored, every}) : stored);
    }
  }

  std::unique_ptr<PathSearch> Open(const PathQuery& query, Direction direction = Direction::kForward) const {
    return OpenPathSearch(*context_, query, operands_, direction);
  }

  Table Ask(PathSearch& search, Id start, Id end = kNoId, Ids labels = {}, size_t most = SIZE_MAX) const {
    PathSearch::Answers answers;
    search.Run(start, end, labels, most, answers);
    Table table;
    for (size_t row = 0; row < answers.ends.size(); ++row) {
      std::vector<Id> key{answers.ends[row]};
      for (const std::vector<Id>& column : answers.labels) key.push_back(column.at(row));
      if (table.contains(key)) throw std::logic_error("an answer came twice");
      std::vector<Cell>& cells = table[key];
      for (const std::vector<Id>& column : answers.summaries) cells.push_back(Read(column.at(row)));
    }
    return table;
  }

  Budget budget;

 private:
  Cell Read(Id id) const {
    try {
      values_->RaiseIfDeferred(id);
      return {(*values_)[id]};
    } catch (const Error& error) {
      return {{}, error.what()};
    }
  }

  MemorySnapshot snapshot_;
  std::unique_ptr<Values> values_;
  std::unique_ptr<Context> context_;
  std::vector<RelationPtr> operands_;
};

}  // namespace tarski::paths
