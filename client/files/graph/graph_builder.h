#pragma once

#include <compare>
#include <map>
#include <string>
#include <vector>

#include "client/files/columns.h"
#include "client/files/graph/graph_events.h"
#include "client/files/part_sink.h"

namespace tarski {

/// Gathers facts, or whole rows, into the parts of a load. It holds a few megabytes at most.
class GraphBuilder : public GraphEvents {
 public:
  /// What the rows of one batch have in common. With no `edge` they are nodes.
  struct Shape {
    std::string edge;
    /// Of nodes: any number. Of edges: none, or those of the two ends, each of which may be empty.
    std::vector<std::string> classes;
    std::vector<std::string> attributes;
    bool links = false;

    auto operator<=>(const Shape&) const = default;
  };

  struct Batch {
    ColumnWriter first;   ///< The node, or the source.
    ColumnWriter second;  ///< The target.
    std::vector<ColumnWriter> attributes;
    size_t rows = 0;
    size_t bytes = 0;
  };

  /// `sink` must outlive the builder.
  explicit GraphBuilder(const PartSink& sink) : sink_(sink) {}

  /// The batch lives as long as the builder. Add one cell to each of its columns, and then call EndRow.
  Batch& BatchOf(const Shape& shape);
  void EndRow(Batch& batch);

  void Declare(const RelationInfo& relation) override;
  void View(const std::string& name, NameKind kind, const std::vector<std::string>& statements) override;
  void Member(const std::string& class_name, const Datum& node) override;
  void Attribute(const std::string& name, const Datum& node, const Datum& value) override;
  void Pair(const std::string& edge, const Datum& from, const Datum& to) override;
  void Link(const std::string& edge, const Datum& from, const Datum& to,
            std::span<const NamedValue> attributes) override;
  void Finish() override { Flush(); }

 private:
  void Flush();
  void Send(const Shape& shape, Batch& batch);

  const PartSink& sink_;
  std::map<Shape, Batch> batches_;
  size_t bytes_ = 0;
};

}  // namespace tarski
