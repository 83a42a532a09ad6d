#include <absl/container/flat_hash_map.h>

#include <algorithm>

#include "client/files/graph/graph_builder.h"
#include "client/files/graph/graphml.h"
#include "client/files/graph/graphml_elements.h"
#include "client/files/input_error.h"
#include "client/files/wording.h"

namespace tarski {
namespace {

/// An edge may come before its ends, so a first pass reads the nodes and a second the edges.
class GraphmlReader {
 public:
  GraphmlReader(const TextFile& file, const GraphmlOptions& options, const PartSink& sink)
      : file_(file), options_(options), sink_(sink), builder_(sink) {}

  void Read() {
    GraphmlElements first(options_.type.empty(), [this](GraphmlElement& element) {
      element.is_edge ? edge_hashes_.push_back(HashOf(element)) : AddNode(element);
    });
    ParseXml(file_, first, {file_, sink_, 0, 0.5});
    std::sort(edge_hashes_.begin(), edge_hashes_.end());
    GraphmlElements second(options_.type.empty(), [this](GraphmlElement& element) {
      if (element.is_edge) AddEdge(element);
    });
    ParseXml(file_, second, {file_, sink_, 0.5, 1});
    builder_.Finish();

    if (!classes_.empty()) sink_.note("classes: " + Listed(classes_) + " (--class gives all nodes one)");
    if (!edges_.empty()) sink_.note("edges: " + Listed(edges_) + " (--type gives all edges one name)");
    if (undirected_ > 0) {
      sink_.note(Count(undirected_, "undirected edge") +
                 " stored from source to target; match them as (a)-[:name]-(b)");
    }
    if (!first.left_out().empty())
      sink_.note("left out: " + Joined({first.left_out().begin(), first.left_out().end()}));
  }

 private:
  static std::string Listed(const std::set<std::string>& names) {
    constexpr size_t kMostListed = 12;
    std::vector<std::string> shown;
    for (const std::string& name : names) {
      if (shown.size() < kMostListed) shown.push_back(QuotedName(name));
    }
    return Joined(shown) + (names.size() > shown.size() ? " and " + Count(names.size() - shown.size(), "other") : "");
  }

  std::string NameOf(const GraphmlElement& edge) const {
    return !options_.type.empty() ? options_.type : edge.labels.empty() ? "edge" : edge.labels.front();
  }

  size_t HashOf(const GraphmlElement& edge) const {
    return std::hash<std::string>()(NameOf(edge) + '\0' + edge.source + '\0' + edge.target);
  }

  void AddNode(GraphmlElement& element) {
    std::vector<std::string>& classes = element.labels;
    if (!options_.class_name.empty()) classes.insert(classes.begin(), options_.class_name);
    if (classes.empty() && element.exact.is_null()) classes.emplace_back("Node");
    const Datum node = element.exact.is_null() ? Datum::Object(classes.front(), element.id) : element.exact;
    if (!nodes_.try_emplace(element.id, node).second) throw InputError("two nodes have the id " + Cite(element.id));
    for (const std::string& name : classes) builder_.Member(*classes_.insert(name).first, node);
    for (const auto& [name, values] : element.attributes) {
      for (const Datum& value : ValuesOf(values)) builder_.Attribute(name, node, value);
    }
  }

  const Datum& NodeNamed(const std::string& id) const {
    const auto found = nodes_.find(id);
    if (found == nodes_.end()) throw InputError("the edge ends at " + Cite(id) + ", which is the id of no node");
    return found->second;
  }

  void AddEdge(const GraphmlElement& edge) {
    const std::string& name = *edges_.insert(NameOf(edge)).first;
    undirected_ += edge.undirected ? 1 : 0;
    const auto [first_twin, past_twins] = std::equal_range(edge_hashes_.begin(), edge_hashes_.end(), HashOf(edge));
    if (edge.attributes.empty() && past_twins - first_twin == 1) {
      builder_.Pair(name, NodeNamed(edge.source), NodeNamed(edge.target));
    } else {
      builder_.Link(name, NodeNamed(edge.source), NodeNamed(edge.target), edge.attributes);
    }
  }

  const TextFile& file_;
  const GraphmlOptions& options_;
  const PartSink& sink_;
  GraphBuilder builder_;
  absl::flat_hash_map<std::string, Datum> nodes_;
  /// To tell parallel edges, which stay links of their own even without data.
  std::vector<size_t> edge_hashes_;
  std::set<std::string> classes_;
  std::set<std::string> edges_;
  uint64_t undirected_ = 0;
};

}  // namespace

void ReadGraphml(const TextFile& file, const GraphmlOptions& options, const PartSink& sink) {
  GraphmlReader(file, options, sink).Read();
}

}  // namespace tarski
