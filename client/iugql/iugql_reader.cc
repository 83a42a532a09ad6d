#include "client/iugql/iugql_reader.h"

#include <algorithm>
#include <map>
#include <set>

#include "client/files/text/unicode.h"
#include "client/iugql/iugql_file.h"
#include "tarski/v1/graph.pb.h"

namespace tarski {
namespace {

using iugql::Edge;
using iugql::Graph;
using iugql::Label;

struct Relation {
  bool is_attribute = true;
  std::vector<const Edge*> edges;
};
using Relations = std::map<std::string_view, Relation>;
/// The keys of each class.
using Classes = std::map<std::string_view, std::set<std::string_view>>;

Relations GatherRelations(const Graph& graph) {
  Relations relations;
  for (const Edge& edge : graph.edges) {
    Relation& relation = relations[edge.label.stem()];
    relation.edges.push_back(&edge);
    if (!edge.to.text) relation.is_attribute = false;
  }
  return relations;
}

Classes GatherClasses(const iugql::File& file, const Graph& graph, const Relations& relations) {
  Classes classes;
  const auto add = [&](const Label& node) {
    if (node.text) return;
    if (relations.contains(node.stem())) file.Fail(node, "this label's class is also the name of an edge");
    classes[node.stem()].insert(node.key());
  };
  for (const Label& node : graph.lone_nodes) add(node);
  for (const Edge& edge : graph.edges) {
    add(edge.from);
    add(edge.to);
  }
  return classes;
}

v1::GraphPart Declaration(std::string_view name, v1::RelationKind kind) {
  v1::GraphPart part;
  part.mutable_relation()->set_name(std::string(name));
  part.mutable_relation()->set_kind(kind);
  return part;
}

void SendSchema(const Classes& classes, const Relations& relations, const PartSink& sink) {
  for (const auto& [name, keys] : classes) {
    v1::GraphPart part = Declaration(name, v1::RELATION_KIND_CLASS);
    sink.part(part);
  }
  for (const auto& [name, relation] : relations) {
    v1::GraphPart part =
        Declaration(name, relation.is_attribute ? v1::RELATION_KIND_ATTRIBUTE : v1::RELATION_KIND_EDGE);
    std::set<std::pair<std::string_view, std::string_view>> ends;
    bool has_basic_end = false;
    for (const Edge* edge : relation.edges) {
      has_basic_end = has_basic_end || edge->from.text || edge->to.text;
      ends.emplace(edge->from.stem(), edge->to.stem());
    }
    // A basic node has no class that a declaration could name.
    if (has_basic_end) ends.clear();
    for (const auto& [from, to] : ends) {
      v1::Relation::Ends* declared = part.mutable_relation()->add_ends();
      declared->set_from_class(std::string(from));
      declared->set_to_class(std::string(to));
    }
    sink.part(part);
  }
}

/// Each returns about how many bytes it added.
size_t AddObject(std::string_view class_name, std::string_view key, v1::Column& column) {
  v1::Object* object = column.mutable_values()->add_values()->mutable_object();
  object->set_class_name(std::string(class_name));
  object->set_key(std::string(key));
  return class_name.size() + key.size() + 8;
}
size_t AddNode(const Label& node, v1::Column& column) {
  if (!node.text) return AddObject(node.stem(), node.key(), column);
  column.mutable_values()->add_values()->set_text(*node.text);
  return node.text->size() + 8;
}

/// Sends the rows in copies of `empty`, which `add` fills.
template <typename Rows, typename Add>
void SendInParts(const v1::GraphPart& empty, const Rows& rows, const PartSink& sink, const Add& add) {
  constexpr size_t kPartBytes = size_t{1} << 20;
  for (auto row = rows.begin(); row != rows.end();) {
    v1::GraphPart part = empty;
    for (size_t bytes = 0; row != rows.end() && bytes < kPartBytes; ++row) bytes += add(*row, part);
    sink.part(part);
  }
}

void SendInstance(const Classes& classes, const Relations& relations, const PartSink& sink) {
  for (const auto& [name, keys] : classes) {
    v1::GraphPart empty;
    empty.mutable_nodes()->add_classes(std::string(name));
    SendInParts(empty, keys, sink, [class_name = name](std::string_view key, v1::GraphPart& part) {
      return AddObject(class_name, key, *part.mutable_nodes()->mutable_nodes());
    });
  }
  for (const auto& [name, relation] : relations) {
    v1::GraphPart empty;
    if (relation.is_attribute) {
      empty.mutable_nodes()->add_attributes()->set_name(std::string(name));
      SendInParts(empty, relation.edges, sink, [](const Edge* edge, v1::GraphPart& part) {
        v1::NodeBatch& batch = *part.mutable_nodes();
        return AddNode(edge->from, *batch.mutable_nodes()) +
               AddNode(edge->to, *batch.mutable_attributes(0)->mutable_cells());
      });
    } else {
      empty.mutable_edges()->set_edge(std::string(name));
      SendInParts(empty, relation.edges, sink, [](const Edge* edge, v1::GraphPart& part) {
        v1::EdgeBatch& batch = *part.mutable_edges();
        return AddNode(edge->from, *batch.mutable_sources()) + AddNode(edge->to, *batch.mutable_targets());
      });
    }
  }
}

}  // namespace

bool IsIugql(std::string_view text) {
  while (true) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\f\r\n"), text.size()));
    const size_t close = text.starts_with("/*") ? text.find("*/", 2) : std::string_view::npos;
    if (close == std::string_view::npos) return Lower(text.substr(0, iugql::kHeader.size())) == iugql::kHeader;
    text.remove_prefix(close + 2);
  }
}

void ReadIugql(const TextFile& source, const PartSink& sink) {
  const iugql::File file(source.name(), source.text());
  for (const Graph& graph : file.graphs()) {
    if (graph.type == Graph::Type::kQuery) file.Fail(graph.header, "a query is not loaded: run it with `tarski iugql`");
    const Relations relations = GatherRelations(graph);
    const Classes classes = GatherClasses(file, graph, relations);
    if (graph.type == Graph::Type::kSchema) {
      SendSchema(classes, relations, sink);
      continue;
    }
    SendInstance(classes, relations, sink);
    if (std::any_of(graph.lone_nodes.begin(), graph.lone_nodes.end(),
                    [](const Label& node) { return node.text.has_value(); })) {
      sink.note("a basic node alone on its line has no class, and adds nothing");
    }
  }
  sink.progress(1);
}

}  // namespace tarski
