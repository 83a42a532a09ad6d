#include "client/iugql/query_text.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "client/files/input_error.h"

namespace tarski::iugql {
namespace {

std::string Quoted(std::string_view name) {
  std::string quoted = "`";
  for (const char c : name) quoted.append(c == '`' ? 2 : 1, c);
  return quoted + "`";
}

/// Writes one query graph. Labels become variables; those that it makes up have no `_`, and so are no label's.
class StatementWriter {
 public:
  StatementWriter(const File& file, const Graph& graph, KnownRelations& relations, QueryText& out)
      : file_(file), graph_(graph), relations_(relations), out_(out) {
    if (graph.type != Graph::Type::kQuery) file.Fail(graph.header, "expected graphtype:query");
    std::vector<const Label*> mentions;
    mentions.reserve(graph.lone_nodes.size() + 2 * graph.edges.size());
    for (const Label& node : graph.lone_nodes) mentions.push_back(&node);
    for (const Edge& edge : graph.edges) {
      mentions.insert(mentions.end(), {&edge.from, &edge.to});
      stems_.emplace(edge.label.name, edge.label.stem());
    }
    // The names are views into the file, so this is the order in which they are written.
    std::ranges::sort(mentions, {}, [](const Label* label) { return label->name.data(); });
    for (const Label* label : mentions) Meet(*label);
    if (order_.empty() && graph.actions.empty()) file.Fail(graph.header, "this query has no node and no action");
  }

  /// Returns the statement without its prefix.
  std::string Write(std::string_view prefix) {
    Put(graph_.header, prefix);
    const size_t begin = out_.explanation.size();
    separator_ = "MATCH ";
    WritePattern();
    for (size_t i = 0; i < graph_.actions.size(); ++i) WriteAction(graph_.actions[i], i);
    separator_ = "\nRETURN ";
    for (const Label& node : graph_.selected.empty() && graph_.actions.empty() ? order_ : graph_.selected) {
      Separate();
      Put(node, Term(node) + " AS " + Quoted(node.name));
    }
    out_.explanation += ";\n";
    return out_.explanation.substr(begin);
  }

 private:
  struct Node {
    bool basic = false;
    std::string constant;
  };

  void Meet(const Label& label) {
    const auto [place, added] = nodes_.try_emplace(label.name);
    if (added) order_.push_back(label);
    if (!label.text) return;
    Node& node = place->second;
    node.basic = true;
    if (label.text->empty()) return;
    if (!node.constant.empty() && node.constant != *label.text) {
      file_.Fail(label, Cite(label.name) + " is already the constant " + Cite(node.constant) + ": use another label");
    }
    node.constant = *label.text;
  }

  /// An action may also bring a constant of its own.
  Node Find(const Label& label) const {
    if (label.text && !label.text->empty()) return {true, *label.text};
    const auto found = nodes_.find(label.name);
    if (found == nodes_.end()) file_.Fail(label, Cite(label.name) + " is not a node of the query's pattern");
    return found->second;
  }

  std::string Term(const Label& label) {
    const Node node = Find(label);
    if (node.constant.empty()) return Quoted(label.name);
    const auto [place, added] = parameters_.try_emplace(node.constant, "text" + std::to_string(out_.parameters.size()));
    if (added) out_.parameters[place->second] = node.constant;
    return "$" + place->second;
  }

  void Put(const Label& origin, std::string_view text) {
    out_.origins[out_.explanation.size()] = {origin.name};
    out_.explanation += text;
  }
  void Separate() { out_.explanation += std::exchange(separator_, ", "); }

  void PutEdge(const Edge& edge, std::string_view relation, const std::string& variable = "") {
    Put(edge.from, "(" + Term(edge.from) + ")");
    Put(edge.label, "-[" + variable + ":" + Quoted(relation) + "]->");
    Put(edge.to, "(" + Term(edge.to) + ")");
  }

  /// An action names a relation in full, or by the label of one of the pattern's edges.
  std::string_view Relation(const Edge& edge) const {
    const auto found = stems_.find(edge.label.name);
    return found == stems_.end() || relations_.contains(edge.label.name) ? edge.label.name : found->second;
  }

  /// A new relation that leads to a basic node is an attribute, as in an instance.
  bool AddsAttribute(const Edge& edge) {
    return relations_.try_emplace(std::string(Relation(edge)), Find(edge.to).basic).first->second;
  }
  bool DeletesLinks(const Action& action) const {
    if (action.kind != Action::Kind::kDeleteEdge) return false;
    const auto found = relations_.find(Relation(action.edges[0]));
    return found == relations_.end() || !found->second;
  }

  void WritePattern() {
    for (const Label& label : order_) {
      Separate();
      Put(label, "(" + Term(label) + (Find(label).basic ? "" : ":" + Quoted(label.stem())) + ")");
    }
    for (const Edge& edge : graph_.edges) {
      Separate();
      PutEdge(edge, edge.label.stem());
    }
    // The links to delete are an optional group, so that they do not narrow the matches.
    for (size_t i = 0; i < graph_.actions.size(); ++i) {
      if (!DeletesLinks(graph_.actions[i])) continue;
      const Edge& edge = graph_.actions[i].edges[0];
      Separate();
      out_.explanation += "{ ";
      PutEdge(edge, Relation(edge), "link" + std::to_string(i));
      out_.explanation += " } [0..]";
    }
  }

  void WriteNodeAddition(const Action& action, const std::string& variable) {
    Put(action.subject, "\nMERGE (" + variable + ":" + Quoted(action.subject.name) + " {");
    separator_ = "";
    for (const Edge& edge : action.edges) {
      if (!AddsAttribute(edge)) continue;
      Separate();
      Put(edge.label, Quoted(Relation(edge)) + ": " + Term(edge.to));
    }
    out_.explanation += "})";
    for (const Edge& edge : action.edges) {
      if (AddsAttribute(edge)) continue;
      Put(edge.label, ", (" + variable + ")-[:" + Quoted(Relation(edge)) + "]->(" + Term(edge.to) + ")");
    }
  }

  void WriteAction(const Action& action, size_t index) {
    if (action.kind == Action::Kind::kAddNode) return WriteNodeAddition(action, "new" + std::to_string(index));
    if (action.kind == Action::Kind::kDeleteNode) return Put(action.subject, "\nDELETE " + Term(action.subject));
    const Edge& edge = action.edges[0];
    const bool adds = action.kind == Action::Kind::kAddEdge;
    if (DeletesLinks(action)) return Put(edge.label, "\nDELETE link" + std::to_string(index));
    if (adds && !AddsAttribute(edge)) {
      Put(edge.label, "\nCREATE ");
      return PutEdge(edge, Relation(edge));
    }
    Put(edge.label,
        "\nSET " + Term(edge.from) + "." + Quoted(Relation(edge)) + (adds ? " += {" : " -= {") + Term(edge.to) + "}");
  }

  const File& file_;
  const Graph& graph_;
  KnownRelations& relations_;
  QueryText& out_;
  std::map<std::string_view, Node> nodes_;
  std::vector<Label> order_;  ///< Of first mention.
  std::map<std::string_view, std::string_view> stems_;
  std::map<std::string, std::string> parameters_;  ///< From a constant to its parameter.
  std::string_view separator_;
};

}  // namespace

QueryText TranslateQuery(const File& file, KnownRelations relations) {
  QueryText text;
  for (const Graph& graph : file.graphs()) {
    StatementWriter writer(file, graph, relations, text);
    text.script += writer.Write("EXPLAIN ");
    if (&graph != &file.graphs().back()) writer.Write("");
  }
  return text;
}

}  // namespace tarski::iugql
