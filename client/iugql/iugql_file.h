#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// The schema, instance and query files of IUGQL (Sarathy and Van Gucht).
namespace tarski::iugql {

inline constexpr std::string_view kHeader = "graphtype";

/// `P_1`, `ch_2` or `S_1"Brian"`. The views are into the file's text.
struct Label {
  std::string_view name;  ///< Without the quoted text.
  std::optional<std::string> text;

  /// What precedes the last `_`: the class or the relation.
  std::string_view stem() const { return name.substr(0, name.rfind('_')); }
  std::string_view key() const { return name.substr(name.rfind('_') + 1); }
};

struct Edge {
  Label from;
  Label label;
  Label to;
};

/// One of GOOD's four actions. Its edges' labels are whole names, with no suffix.
struct Action {
  enum class Kind { kAddNode, kAddEdge, kDeleteNode, kDeleteEdge };

  Kind kind = Kind::kAddNode;
  Label subject;            ///< The class of kAddNode, or the node of kDeleteNode.
  std::vector<Edge> edges;  ///< Those of kAddNode have no `from`.
};

/// From `graphtype:` to `end`.
struct Graph {
  enum class Type { kSchema, kInstance, kQuery };

  Type type = Type::kSchema;
  Label header;
  std::vector<Label> lone_nodes;
  std::vector<Edge> edges;
  std::vector<Label> selected;
  std::vector<Action> actions;
};

/// The text outlives this object. Failures are InputError, with file and line.
class File {
 public:
  File(std::string name, std::string_view text);

  const std::string& name() const { return name_; }
  /// At least one.
  const std::vector<Graph>& graphs() const { return graphs_; }

  /// Throws an InputError that points at a label of this file.
  [[noreturn]] void Fail(const Label& label, std::string_view message) const;

 private:
  std::string name_;
  std::string_view text_;
  std::vector<Graph> graphs_;
};

}  // namespace tarski::iugql
