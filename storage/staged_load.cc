#include "storage/staged_load.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "algebra/error.h"
#include "storage/value_codec.h"
#include "storage/wire.h"
#include "storage/wire_texts.h"
#include "tarski/v1/graph.pb.h"

namespace tarski::storage {
namespace {

[[noreturn]] void Refuse(const std::string& why) { throw Error(ErrorCode::kInvalid, why); }

Codes EncodeIntegers(const v1::Column::Integers& column) {
  Codes codes;
  codes.bytes.resize(column.integers_size() * kMaxIntegerCode);
  codes.starts.reserve(column.integers_size() + 1);
  size_t end = 0;
  for (const int64_t integer : column.integers()) {
    end += EncodeInteger(integer, codes.bytes.data() + end);
    codes.starts.push_back(end);
  }
  codes.bytes.resize(end);
  return codes;
}

Codes EncodeTexts(const std::string& prefix, const v1::Column::Texts& column) {
  Codes codes;
  codes.bytes.resize(column.utf8().size() + column.lengths_size() * prefix.size());
  codes.starts.reserve(column.lengths_size() + 1);
  char* next = codes.bytes.data();
  ForEachText(column, [&](std::string_view text) {
    next = std::copy(text.begin(), text.end(), std::copy(prefix.begin(), prefix.end(), next));
    codes.starts.push_back(next - codes.bytes.data());
  });
  return codes;
}

/// The codes of a column's values. For the general form, whose cells may be null or sets, `rows` gets the row of each.
Codes EncodeColumn(const v1::Column& column, std::vector<uint32_t>& rows) {
  if (column.has_integers()) return EncodeIntegers(column.integers());
  if (column.has_texts()) return EncodeTexts(StringPrefix(), column.texts());
  if (column.has_objects()) {
    RequireName(column.objects().class_name(), "the class name of an object");
    return EncodeTexts(ObjectPrefix(column.objects().class_name()), column.objects().keys());
  }
  Codes codes;
  for (int row = 0; row < column.values().values_size(); ++row) {
    const Value cell = FromWire(column.values().values(row));
    if (cell.is_null()) continue;
    for (const Value& value : cell.kind() == Value::Kind::kSet ? cell.items() : std::span(&cell, 1)) {
      EncodeValue(value, codes.bytes);
      codes.EndCode();
      rows.push_back(row);
    }
  }
  return codes;
}

size_t RowsOf(const v1::Column& column) {
  // The forms that are not set are empty.
  return column.values().values_size() + column.integers().integers_size() + column.texts().lengths_size() +
         column.objects().keys().lengths_size();
}

}  // namespace

void StagedLoad::Add(const v1::GraphPart& part) {
  switch (part.part_case()) {
    case v1::GraphPart::kRelation:
      declared.emplace_back(part.relation().name(), FromWire(part.relation()));
      return;
    case v1::GraphPart::kView:
      views.emplace_back(part.view().name(), FromWire(part.view()));
      return;
    case v1::GraphPart::kNodes:
      return AddNodes(part.nodes());
    case v1::GraphPart::kEdges:
      return AddEdges(part.edges());
    case v1::GraphPart::kClear:
      return cleared.push_back(part.clear());
    case v1::GraphPart::kClearValues:
      for (const std::string& attribute : part.clear_values().attributes()) {
        cleared_values.emplace_back(part.clear_values().class_name(), attribute);
      }
      return;
    default:
      Refuse("a part of the load is empty, or of a kind that this server does not know");
  }
}

void StagedLoad::AddNodes(const v1::NodeBatch& batch) {
  const std::vector<Id> nodes = Nodes(batch.nodes(), "node");
  for (const std::string& class_name : batch.classes()) Join(class_name, nodes);
  Attributes& attributes = node_attributes[{batch.classes().begin(), batch.classes().end()}];
  for (const v1::AttributeColumn& column : batch.attributes()) AddAttribute(column, nodes, attributes);
  node_rows += nodes.size();
}

void StagedLoad::AddEdges(const v1::EdgeBatch& batch) {
  RequireName(batch.edge(), "the name of an edge");
  const std::vector<Id> sources = Nodes(batch.sources(), "source");
  const std::vector<Id> targets = Nodes(batch.targets(), "target");
  if (sources.size() != targets.size()) {
    Refuse(fmt::format("a batch of {} has {} sources but {} targets", SpellName(batch.edge()), sources.size(),
                       targets.size()));
  }
  if (!batch.links() && batch.attributes_size() != 0) {
    Refuse(fmt::format("a batch of {} has attributes, so it must set `links`", SpellName(batch.edge())));
  }
  if (!batch.source_class().empty()) Join(batch.source_class(), sources);
  if (!batch.target_class().empty()) Join(batch.target_class(), targets);

  Edge& edge = edges[batch.edge()];
  std::vector<Pair>& rows = batch.links() ? edge.links : edge.pairs;
  const size_t first = rows.size();
  if (batch.links() && first + sources.size() >= kNoId) {
    throw Error(ErrorCode::kExhausted, "the load has more links than ids can number");
  }
  rows.resize(first + sources.size());
  for (size_t row = 0; row < sources.size(); ++row) rows[first + row] = {sources[row], targets[row]};
  edge_rows += sources.size();
  if (batch.attributes_size() == 0) return;
  std::vector<Id> positions(sources.size());
  std::iota(positions.begin(), positions.end(), first);
  for (const v1::AttributeColumn& column : batch.attributes()) AddAttribute(column, positions, edge.attributes);
}

std::vector<Id> StagedLoad::Nodes(const v1::Column& column, std::string_view role) {
  for (const v1::Value& cell : column.values().values()) {
    if (cell.has_set() || cell.kind_case() == v1::Value::KIND_NOT_SET) {
      Refuse(fmt::format("a {} cannot be null or a set", role));
    }
  }
  std::vector<uint32_t> rows;
  return table.Intern(EncodeColumn(column, rows));
}

void StagedLoad::Join(const std::string& class_name, Ids nodes) {
  RequireName(class_name, "a class name");
  std::vector<bool>& flags = members[class_name];
  flags.resize(table.codes().size());
  for (const Id node : nodes) flags[node] = true;
}

void StagedLoad::AddAttribute(const v1::AttributeColumn& column, Ids holders, Attributes& attributes) {
  RequireName(column.name(), "an attribute name");
  if (RowsOf(column.cells()) != holders.size()) {
    Refuse(fmt::format("the attribute {} has {} cells in a batch of {} rows", SpellName(column.name()),
                       RowsOf(column.cells()), holders.size()));
  }
  std::vector<uint32_t> rows;
  const std::vector<Id> values = table.Intern(EncodeColumn(column.cells(), rows));
  std::vector<Pair>& pairs = attributes[column.name()];
  for (size_t i = 0; i < values.size(); ++i) pairs.push_back({holders[rows.empty() ? i : rows[i]], values[i]});
}

}  // namespace tarski::storage
