#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "translator/syntax.h"

namespace tarski {

/// A pattern sorted into what must simply hold, the groups that are counted, and the alternatives. It points into the
/// syntax tree. A node or a link goes by its key: the name of its variable, or a text that can be no name.
struct Sketch {
  struct Node {
    const syntax::Node* syntax = nullptr;
    std::string key;  ///< Empty for a constant.
    bool in_box = false;
  };
  struct Edge {
    const syntax::Edge* syntax = nullptr;
    Node from;  ///< In the direction of the arrow.
    Node to;
    std::string link;  ///< Empty where nothing names or counts the link.
  };
  struct Group;
  struct Union {
    std::vector<Sketch> branches;
    Span span;
    bool shares = true;  ///< The new variables of the branches are those of the pattern around them.
  };

  std::vector<Node> nodes;
  std::vector<Edge> edges;
  std::vector<const syntax::Expression*> conditions;
  std::vector<Group> groups;
  std::vector<Union> unions;
};

struct Sketch::Group {
  const syntax::Count* count = nullptr;
  Sketch body;
  /// The key of the node or link that is counted, which is empty if the count is 1 or 0. None for a box.
  std::optional<std::string> counted;
};

/// The patterns, all of which must hold.
Sketch SketchOf(std::span<const syntax::Pattern> patterns);
/// The branches of an EXISTS, one of which must hold.
Sketch SketchOfAny(const std::vector<syntax::Pattern>& branches, Span span);

bool IsNamed(const std::string& key);
bool IsConstant(const syntax::Expression& term);

/// Keys, each with the place of its first mention.
using Keys = std::map<std::string, Span>;
/// What is drawn outside the groups and the alternatives, but for summaries and counters.
Keys DrawnKeys(const Sketch& sketch);
/// The variables of its own summaries and counters.
std::vector<const syntax::Name*> ResultNames(const Sketch& sketch);

}  // namespace tarski
