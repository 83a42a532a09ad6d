#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "translator/binding/sketch.h"
#include "translator/names.h"
#include "translator/query_graph.h"

namespace tarski {

/// What all scopes of one MATCH share.
struct Vocabulary {
  Names* names = nullptr;
  TagSet drawn;     ///< The tags that stand where a node does.
  TagSet deferred;  ///< The summaries that may hold an error.
  /// For the label variables, the values that they have on links, each with the graph that has the step.
  std::map<Tag, std::vector<std::pair<const QueryGraph*, ExpressionPtr>>> ranges;
  /// For the ends of paths that may take no step, what they range over besides the stored nodes.
  std::map<Tag, std::vector<ExpressionPtr>> other_nodes;
  size_t parts = 0;
};

/// The rows of some variables of a group, as a list under one tag.
struct GroupSet {
  Tag list = 0;
  std::vector<std::string> names;  ///< By column.
  std::vector<Tag> members;
};

/// The variables of a match, a group or a branch, and the graph that binds them.
struct Scope {
  /// An edge as RETURN GRAPH needs it.
  struct Drawn {
    SearchEdge path;
    std::optional<Tag> link;
  };
  /// The scopes directly within this one that hold a variable of a group: one body, or all branches of a choice.
  using Holders = std::vector<Scope*>;

  /// The outermost scope.
  explicit Scope(Names& names);
  Scope(Scope& outer, Use use);

  Names& names() const { return *vocabulary->names; }
  Expressions& expressions() const { return names().expressions(); }
  ScalarPtr ScalarOf(Tag tag) const;
  /// A new node of this scope's graph. With no name it gets a number.
  Tag NewTag(const std::string& name = "");
  /// The ordinary variable of this or an outer scope.
  std::optional<Tag> Find(const std::string& key) const;
  /// Whether the variable comes from outside a group or an EXISTS that holds this scope, which leaves its range alone.
  bool OnlyTests(Tag tag) const;
  /// Throws unless the name is one that a group within this scope holds.
  void RequireGrouped(const std::string& name, Span span) const;

  /// Gives the variables of the sketch their tags, and opens a scope for each of its groups and branches.
  void Declare(const Sketch& drawing);
  /// Has the group that holds these variables collect them.
  GroupSet Collect(const std::vector<std::string>& names, Span span);
  /// The tags of all that Collect has given.
  TagSet Lists() const;
  /// The tag with the number of the variable's values, if its group counts just that.
  std::optional<Tag> CounterOf(const std::string& name);
  /// The group directly within this scope that holds the variable; null if it is within a choice.
  GraphGroup* GroupOf(const std::string& name) const;

  std::shared_ptr<Vocabulary> vocabulary;
  Scope* outer = nullptr;
  Use use = Use::kPlain;
  GraphPtr graph = std::make_shared<QueryGraph>();
  const Sketch* sketch = nullptr;
  /// For the body of a group: its position in the outer graph.
  std::optional<size_t> group;

  std::map<std::string, Tag> variables;
  std::map<std::string, Holders> grouped;
  Keys mentions;    ///< Of both kinds of variable.
  TagSet matched;   ///< The nodes whose values tell matches apart.
  TagSet computed;  ///< The variables that only one summary or counter binds.
  TagSet redrawn;   ///< The outer variables that are drawn within it, at any depth.
  std::vector<Drawn> edges;
  std::vector<std::unique_ptr<Scope>> inner;

 private:
  void DeclareKey(const std::string& key, Span span, bool is_computed);
  void DeclareShared(const Sketch::Union& choice);
  void OpenGroup(const Sketch::Group& drawn);
  void OpenChoice(const Sketch::Union& drawn);
  void Export(const std::string& name, Span span, const Holders& holders);
  GroupSet CollectAs(Tag list, const std::vector<std::string>& names, Span span);

  std::map<std::vector<std::string>, GroupSet> sets_;
};

}  // namespace tarski
