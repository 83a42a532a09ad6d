#include "client/files/graph/graph_builder.h"

#include "tarski/v1/graph.pb.h"

namespace tarski {
namespace {

constexpr size_t kPartBytes = size_t{1} << 20;
constexpr size_t kHeldBytes = size_t{8} << 20;

}  // namespace

GraphBuilder::Batch& GraphBuilder::BatchOf(const Shape& shape) {
  Batch& batch = batches_[shape];
  batch.attributes.resize(shape.attributes.size());
  return batch;
}

void GraphBuilder::EndRow(Batch& batch) {
  size_t bytes = batch.first.bytes() + batch.second.bytes();
  for (const ColumnWriter& column : batch.attributes) bytes += column.bytes();
  bytes_ += bytes - batch.bytes;
  batch.bytes = bytes;
  ++batch.rows;
  if (bytes > kPartBytes || bytes_ > kHeldBytes) Flush();
}

void GraphBuilder::Declare(const RelationInfo& relation) {
  v1::GraphPart part;
  v1::Relation& wire = *part.mutable_relation();
  wire.set_name(relation.name);
  wire.set_kind(static_cast<v1::RelationKind>(relation.kind));
  wire.set_single(relation.single);
  for (const RelationInfo::Attribute& attribute : relation.attributes) {
    auto& added = *wire.add_attributes();
    added.set_name(attribute.name);
    added.set_type(static_cast<v1::ValueType>(attribute.type));
    added.set_is_set(attribute.is_set);
  }
  for (const auto& [from, to] : relation.ends) {
    auto& added = *wire.add_ends();
    added.set_from_class(from);
    added.set_to_class(to);
  }
  sink_.part(part);
}

void GraphBuilder::View(const std::string& name, NameKind kind, const std::vector<std::string>& statements) {
  v1::GraphPart part;
  part.mutable_view()->set_name(name);
  part.mutable_view()->set_kind(static_cast<v1::RelationKind>(kind));
  for (const std::string& statement : statements) part.mutable_view()->add_statements(statement);
  sink_.part(part);
}

void GraphBuilder::Member(const std::string& class_name, const Datum& node) {
  Batch& batch = BatchOf({.classes = {class_name}});
  batch.first.Add(node);
  EndRow(batch);
}

void GraphBuilder::Attribute(const std::string& name, const Datum& node, const Datum& value) {
  Batch& batch = BatchOf({.attributes = {name}});
  batch.first.Add(node);
  batch.attributes[0].Add(value);
  EndRow(batch);
}

void GraphBuilder::Pair(const std::string& edge, const Datum& from, const Datum& to) {
  Batch& batch = BatchOf({.edge = edge});
  batch.first.Add(from);
  batch.second.Add(to);
  EndRow(batch);
}

void GraphBuilder::Link(const std::string& edge, const Datum& from, const Datum& to,
                        std::span<const NamedValue> attributes) {
  Shape shape{.edge = edge, .links = true};
  for (const NamedValue& attribute : attributes) shape.attributes.push_back(attribute.name);
  Batch& batch = BatchOf(shape);
  batch.first.Add(from);
  batch.second.Add(to);
  for (size_t i = 0; i < attributes.size(); ++i) batch.attributes[i].Add(attributes[i].value);
  EndRow(batch);
}

void GraphBuilder::Flush() {
  // In the order of shapes an edge's pairs precede its links, as they must: a pair that a link has joined is a repeat.
  for (auto& [shape, batch] : batches_) {
    if (batch.rows > 0) Send(shape, batch);
  }
  bytes_ = 0;
}

void GraphBuilder::Send(const Shape& shape, Batch& batch) {
  const auto move_attributes = [&](auto& wire) {
    for (size_t i = 0; i < shape.attributes.size(); ++i) {
      v1::AttributeColumn& column = *wire.add_attributes();
      column.set_name(shape.attributes[i]);
      batch.attributes[i].MoveTo(*column.mutable_cells());
    }
  };
  v1::GraphPart part;
  if (shape.edge.empty()) {
    v1::NodeBatch& nodes = *part.mutable_nodes();
    for (const std::string& class_name : shape.classes) nodes.add_classes(class_name);
    batch.first.MoveTo(*nodes.mutable_nodes());
    move_attributes(nodes);
  } else {
    v1::EdgeBatch& edges = *part.mutable_edges();
    edges.set_edge(shape.edge);
    edges.set_links(shape.links);
    if (!shape.classes.empty()) {
      edges.set_source_class(shape.classes[0]);
      edges.set_target_class(shape.classes[1]);
    }
    batch.first.MoveTo(*edges.mutable_sources());
    batch.second.MoveTo(*edges.mutable_targets());
    move_attributes(edges);
  }
  // Among many batches, idle ones must not keep their buffers.
  if (batches_.size() > 1) batch = Batch{.attributes = std::vector<ColumnWriter>(shape.attributes.size())};
  batch.rows = batch.bytes = 0;
  sink_.part(part);
}

}  // namespace tarski
