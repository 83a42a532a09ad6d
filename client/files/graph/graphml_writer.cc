#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <map>
#include <tuple>
#include <unordered_map>
#include <unordered_set>

#include "client/files/graph/graphml.h"
#include "client/files/text/spool.h"
#include "client/files/text/unicode.h"

namespace tarski {
namespace {

/// For text and for attributes alike. XML has no way to hold most control characters, so they become backslash escapes.
std::string Xml(std::string_view text, bool keeps_lines = false) {
  std::string escaped;
  for (const char c : text) {
    switch (c) {
      case '&':
        escaped += "&amp;";
        break;
      case '<':
        escaped += "&lt;";
        break;
      case '>':
        escaped += "&gt;";
        break;
      case '"':
        escaped += "&quot;";
        break;
      default:
        const bool blank = c == '\n' || c == '\r' || c == '\t';
        escaped += keeps_lines && blank ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, c);
    }
  }
  return Printable(escaped);
}

std::string Exactly(const Datum& value) { return " tarski:value=\"" + Xml(Literal(value)) + "\""; }

/// Whether reading the text of a <data> gives the value back.
bool SpeaksForItself(const Datum& value) {
  if (value.kind != Datum::Kind::kText) return value.kind < Datum::Kind::kDate;
  return !Trim(value.text).empty() && Printable(value.text) == value.text;
}

std::string Data(const std::string& key, const std::string& text, const std::string& exact) {
  return fmt::format("<data key=\"{}\"{}>{}</data>", key, exact, Xml(text, /*keeps_lines=*/true));
}

class GraphmlWriter : public GraphEvents {
 public:
  explicit GraphmlWriter(OutputFile& out) : out_(out) {}

  void Declare(const RelationInfo& /*relation*/) override {}
  void View(const std::string& /*name*/, NameKind /*kind*/, const std::vector<std::string>& /*statements*/) override {}

  void Member(const std::string& class_name, const Datum& node) override { NodeOf(node).classes.push_back(class_name); }

  void Attribute(const std::string& name, const Datum& node, const Datum& value) override {
    auto& attributes = NodeOf(node).attributes;
    if (attributes.empty() || attributes.back().name != name) attributes.push_back({name, {Datum::Kind::kSet}});
    attributes.back().value.items.push_back(value);
  }

  void Pair(const std::string& edge, const Datum& from, const Datum& to) override { Link(edge, from, to, {}); }

  void Link(const std::string& edge, const Datum& from, const Datum& to,
            std::span<const NamedValue> attributes) override {
    const std::string& source = NodeOf(from).id;
    const Datum name = Datum::Text(edge);
    edges_.Append(fmt::format("    <edge source=\"{}\" target=\"{}\">{}{}</edge>\n", source, NodeOf(to).id,
                              Data("labelE", edge, SpeaksForItself(name) ? "" : Exactly(name)),
                              AllData("edge", attributes)));
  }

  void Finish() override {
    // The keys come first in the file, but are known only after the nodes are spelled.
    Spool nodes;
    for (const Node& node : nodes_) {
      nodes.Append(fmt::format("    <node id=\"{}\"{}>{}{}</node>\n", node.id, node.exact, Labels(node),
                               AllData("node", node.attributes)));
    }
    out_.Write(R"(<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:tarski="urn:tarski:graphml">
  <key id="labels" for="node" attr.name="labels" attr.type="string"/>
  <key id="labelE" for="edge" attr.name="labelE" attr.type="string"/>
)");
    for (const auto& [use, key] : keys_) {
      const auto& [domain, name, type] = use;
      out_.Write(fmt::format("  <key id=\"{}\" for=\"{}\" attr.name=\"{}\" attr.type=\"{}\"{}/>\n", key.id, domain,
                             Xml(name, /*keeps_lines=*/true), key.has_floats ? "double" : type,
                             Printable(name) == name ? "" : Exactly(Datum::Text(name))));
    }
    out_.Write("  <graph edgedefault=\"directed\">\n");
    Copy(nodes);
    Copy(edges_);
    out_.Write("  </graph>\n</graphml>\n");
  }

 private:
  struct Node {
    std::string id;
    std::string exact;
    std::vector<std::string> classes;
    std::vector<NamedValue> attributes;
  };
  struct Key {
    std::string id;
    bool has_floats = false;
  };

  Node& NodeOf(const Datum& value) {
    Node*& node = by_literal_[Literal(value)];
    if (node != nullptr) return *node;
    // 1 and '1' look alike.
    std::string id = Xml(Plain(value));
    while (id.empty() || !ids_.insert(id).second) id += "_";
    return *(node = &nodes_.emplace_back(Node{id, Exactly(value)}));
  }

  static std::string Labels(const Node& node) {
    std::string text;
    Datum exact{Datum::Kind::kSet};
    bool plain = true;
    for (const std::string& name : node.classes) {
      text += ":" + name;
      exact.items.push_back(Datum::Text(name));
      plain &= name.find(':') == std::string::npos && Printable(name) == name;
    }
    return text.empty() ? "" : Data("labels", text, plain ? "" : Exactly(exact));
  }

  /// An attribute has a key for each of GraphML's types that its values have.
  std::string AllData(const std::string& domain, std::span<const NamedValue> attributes) {
    std::string xml;
    for (const auto& [name, values] : attributes) {
      const Datum& value = ValuesOf(values).size() == 1 ? ValuesOf(values)[0] : values;
      const bool number = value.kind == Datum::Kind::kInt || value.kind == Datum::Kind::kFloat;
      Key& key = keys_[{domain, name, number ? "long" : value.kind == Datum::Kind::kBool ? "boolean" : "string"}];
      if (key.id.empty()) key.id = "d" + std::to_string(keys_.size());
      key.has_floats |= value.kind == Datum::Kind::kFloat;
      xml += Data(key.id, Plain(value), SpeaksForItself(value) ? "" : Exactly(value));
    }
    return xml;
  }

  void Copy(Spool& spool) {
    constexpr size_t kPieceBytes = size_t{1} << 20;
    const std::string_view text = spool.View();
    for (size_t offset = 0; offset < text.size(); offset += kPieceBytes) {
      out_.Write(text.substr(offset, kPieceBytes));
      spool.ReleasePages();
    }
  }

  OutputFile& out_;
  std::deque<Node> nodes_;
  std::unordered_map<std::string, Node*> by_literal_;
  std::unordered_set<std::string> ids_;
  /// By domain, name and type.
  std::map<std::tuple<std::string, std::string, std::string>, Key> keys_;
  Spool edges_;
};

}  // namespace

std::unique_ptr<GraphEvents> MakeGraphmlWriter(OutputFile& out) { return std::make_unique<GraphmlWriter>(out); }

}  // namespace tarski
