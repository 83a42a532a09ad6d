#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "client/files/graph/graph_events.h"
#include "client/files/graph/xml.h"

namespace tarski {

/// A node or an edge of a GraphML file, with its data typed and the defaults filled in.
struct GraphmlElement {
  bool is_edge = false;
  std::string id;
  std::string source;
  std::string target;
  bool undirected = false;
  /// The node's value, in a file that Tarski wrote.
  Datum exact;
  /// A node's classes or an edge's name, as Neo4j, TinkerPop and Tarski write them.
  std::vector<std::string> labels;
  std::vector<NamedValue> attributes;
};

/// Turns a GraphML document into its nodes and edges. Nested graphs are flattened.
class GraphmlElements : public XmlHandler {
 public:
  /// Unless `edge_labels`, the label of an edge is an attribute like any other.
  GraphmlElements(bool edge_labels, std::function<void(GraphmlElement&)> take)
      : edge_labels_(edge_labels), take_(std::move(take)) {}

  void Open(std::string_view element, const XmlAttributes& attributes) override;
  void Text(std::string_view text) override;
  void Close(std::string_view element) override;

  /// What the file has that a Tarski graph has no place for.
  const std::set<std::string>& left_out() const { return left_out_; }

 private:
  struct Key {
    std::string name;
    std::string domain;
    CellType type = CellType::kString;
    std::optional<std::string> fallback;
  };
  struct Pending {
    GraphmlElement element;
    std::set<const Key*> seen;
  };

  void OpenKey(const XmlAttributes& attributes);
  void OpenElement(bool is_edge, const XmlAttributes& attributes);
  void OpenData(const XmlAttributes& attributes);
  void CloseElement();
  void Assign(const Key& key, Datum value, GraphmlElement& element) const;
  bool HoldsLabels(const Key& key, const GraphmlElement& element) const;

  bool edge_labels_;
  std::function<void(GraphmlElement&)> take_;
  bool by_tarski_ = false;
  std::map<std::string, Key, std::less<>> keys_;
  /// The open elements, outside any <data> or <default>.
  std::vector<std::string> path_;
  std::vector<bool> undirected_;
  std::vector<Pending> pending_;
  std::set<std::string> left_out_;

  // The <data> or <default> being read.
  Key* key_ = nullptr;
  int depth_in_value_ = 0;
  bool has_markup_ = false;
  int caption_depth_ = 0;
  std::string text_;
  Datum exact_;
};

}  // namespace tarski
