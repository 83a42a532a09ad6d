#include "client/files/graph/graph_events.h"

#include <map>

#include "client/files/columns.h"
#include "client/files/text/unicode.h"
#include "client/files/wording.h"
#include "tarski/v1/graph.pb.h"

namespace tarski {
namespace {

void ReplayNodes(const v1::NodeBatch& batch, GraphEvents& events) {
  Datum node;
  Datum cell;
  for (const std::string& class_name : batch.classes()) {
    for (ColumnReader nodes(batch.nodes()); nodes.Next(node);) events.Member(class_name, node);
  }
  for (const v1::AttributeColumn& attribute : batch.attributes()) {
    ColumnReader cells(attribute.cells());
    for (ColumnReader nodes(batch.nodes()); nodes.Next(node) && cells.Next(cell);) {
      for (const Datum& value : ValuesOf(cell)) events.Attribute(attribute.name(), node, value);
    }
  }
}

void ReplayEdges(const v1::EdgeBatch& batch, GraphEvents& events) {
  ColumnReader sources(batch.sources());
  ColumnReader targets(batch.targets());
  std::vector<ColumnReader> columns;
  for (const v1::AttributeColumn& attribute : batch.attributes()) columns.emplace_back(attribute.cells());
  std::vector<NamedValue> attributes;
  for (Datum from, to, cell; sources.Next(from) && targets.Next(to);) {
    if (!batch.source_class().empty()) events.Member(batch.source_class(), from);
    if (!batch.target_class().empty()) events.Member(batch.target_class(), to);
    if (!batch.links()) {
      events.Pair(batch.edge(), from, to);
      continue;
    }
    attributes.clear();
    for (int i = 0; i < batch.attributes_size(); ++i) {
      columns[i].Next(cell);
      if (!ValuesOf(cell).empty()) attributes.push_back({batch.attributes(i).name(), cell});
    }
    events.Link(batch.edge(), from, to, attributes);
  }
}

}  // namespace

std::string KindName(NameKind kind) {
  return kind == NameKind::kClass ? "class" : kind == NameKind::kEdge ? "edge" : "attribute";
}

std::string TypeName(CellType type) {
  static const std::vector<std::string> kNames = {"ANY", "STRING", "INT", "FLOAT", "BOOL", "DATE"};
  return kNames.at(static_cast<size_t>(type));
}

std::optional<CellType> TypeNamed(std::string_view name) {
  using enum CellType;
  static const std::map<std::string, CellType> kTypes = {{"any", kAny},
                                                         {"string", kString},
                                                         {"text", kString},
                                                         {"char", kString},
                                                         {"int", kInt},
                                                         {"integer", kInt},
                                                         {"long", kInt},
                                                         {"short", kInt},
                                                         {"byte", kInt},
                                                         {"float", kFloat},
                                                         {"double", kFloat},
                                                         {"bool", kBool},
                                                         {"boolean", kBool},
                                                         {"date", kDate},
                                                         {"datetime", kString},
                                                         {"time", kString},
                                                         {"localtime", kString},
                                                         {"duration", kString},
                                                         {"localdatetime", kString},
                                                         {"point", kString}};
  const auto found = kTypes.find(Lower(name));
  return found == kTypes.end() ? std::nullopt : std::optional(found->second);
}

RelationInfo RelationInfo::Of(const v1::Relation& relation) {
  RelationInfo declared{
      .name = relation.name(), .kind = static_cast<NameKind>(relation.kind()), .single = relation.single()};
  for (const auto& attribute : relation.attributes()) {
    declared.attributes.push_back({attribute.name(), static_cast<CellType>(attribute.type()), attribute.is_set()});
  }
  for (const auto& ends : relation.ends()) declared.ends.emplace_back(ends.from_class(), ends.to_class());
  return declared;
}

std::string RelationInfo::Rules() const {
  std::vector<std::string> rules;
  rules.reserve(ends.size() + 2);
  for (const auto& [from, to] : ends) rules.push_back("FROM " + QuotedName(from) + " TO " + QuotedName(to));
  if (single) rules.emplace_back("SINGLE");
  std::vector<std::string> typed;
  typed.reserve(attributes.size());
  for (const Attribute& attribute : attributes) {
    typed.push_back(QuotedName(attribute.name) + (attribute.is_set ? " SET OF " : " ") + TypeName(attribute.type));
  }
  if (!typed.empty()) rules.push_back("(" + Joined(typed) + ")");
  return Joined(rules, " ");
}

void Replay(const v1::GraphPart& part, GraphEvents& events) {
  if (part.has_relation()) events.Declare(RelationInfo::Of(part.relation()));
  if (part.has_nodes()) ReplayNodes(part.nodes(), events);
  if (part.has_edges()) ReplayEdges(part.edges(), events);
  if (part.has_view()) {
    const v1::View& view = part.view();
    events.View(view.name(), static_cast<NameKind>(view.kind()), {view.statements().begin(), view.statements().end()});
  }
}

}  // namespace tarski
