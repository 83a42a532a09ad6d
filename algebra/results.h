#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "algebra/values.h"

namespace tarski {

/// Some rows of a result, by column. It is valid during the call that hands it over.
struct RowBatch {
  /// Either ids or computed values.
  struct Column {
    const Id* ids = nullptr;
    const Value* values = nullptr;
  };

  const Values& dictionary;
  size_t rows = 0;
  std::vector<Column> columns;

  const Value& At(size_t row, size_t column) const {
    const Column& cells = columns[column];
    return cells.ids != nullptr ? dictionary[cells.ids[row]] : cells.values[row];
  }
};

/// What EXPLAIN says, for a program to show.
struct PlanReport {
  struct Edge {
    uint32_t from = 0;  ///< Positions in the step's nodes.
    uint32_t to = 0;
    std::string expression;
  };
  /// One step of the reduction, and the query graph that it leaves.
  struct Step {
    std::string technique;
    std::string detail;
    std::vector<std::string> nodes;
    std::vector<Edge> edges;
  };
  struct Instruction {
    std::string text;
    std::optional<double> estimated;  ///< Pairs or oids.
    std::optional<uint64_t> real;     ///< Under ANALYZE.
    std::optional<double> milliseconds;
  };

  std::vector<Step> steps;
  std::vector<std::string> expression;  ///< Lines; shared subexpressions come first, with names.
  std::vector<Instruction> code;
  std::optional<double> expected_matches;
  std::vector<std::string> warnings;
};

/// Receives the results of a script in order. Calls never overlap, but may come from different threads. A sink that
/// cannot go on throws Error.
class ResultSink {
 public:
  virtual ~ResultSink() = default;

  /// Starts the result of a statement. `is_graph` marks the rows `from, edge, to` of RETURN GRAPH.
  virtual void Begin(const std::vector<std::string>& columns, bool is_graph) = 0;
  virtual void Rows(const RowBatch& batch) = 0;
  virtual void End() = 0;
  /// Comes just before the Begin of the same plan as lines of text.
  virtual void Plan(const PlanReport& plan) = 0;
};

}  // namespace tarski
