#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "translator/syntax.h"

/// A script as the workbench draws it. Patterns become graphs; terms, paths and conditions stay TQL text, and an empty
/// text is an absent clause. Writing a drawing out again gives a script with the same meaning.
namespace tarski::drawing {

/// Unique among the nodes, edges and regions of a sheet, and rising in the order of the text.
using ElementId = uint32_t;

struct Attribute {
  std::string name;
  std::string value;
};

/// The mentions of one term within one region.
struct Node {
  ElementId id = 0;
  ElementId region = 0;
  std::string term;
  std::vector<std::string> classes;
  std::vector<Attribute> attributes;
  std::string count;  ///< What stands between the brackets.
  std::string where;
  bool alone = false;  ///< Its first mention is a part by itself, which decides the order of RETURN *.
};

/// `from` is the end written first. An end may lie in another region, where the edge only mentions its term.
struct Edge {
  ElementId id = 0;
  ElementId region = 0;
  ElementId from = 0;
  ElementId to = 0;
  std::string arrow;  ///< "right", "left" or "none".
  std::string restriction;
  std::string variable;
  std::string path;  ///< Without an outermost repetition, and without the attributes of a single step.
  std::vector<Attribute> attributes;
  std::string repeat;
  std::string count;
  std::string yields;
  std::string where;
};

/// Region 0 is the "match". A "box" holds only "branch" regions. "create", "merge", "define" and "view" are what the
/// statement adds, and lie in region 0.
struct Region {
  ElementId id = 0;
  ElementId parent = 0;
  std::string kind;
  std::string count;
  std::string where;
};

/// `SET a.born = 1900` is {"SET", "a", ".born = 1900"}; `DELETE a` is {"DELETE", "a", ""}.
struct Change {
  std::string verb;
  std::string subject;
  std::string effect;
};

struct Item {
  std::string expression;
  std::string name;
};

/// With no items, the statement has no RETURN. `*` and `GRAPH` are items.
struct Result {
  bool distinct = false;
  std::vector<Item> items;
  std::string order;
  std::string skip;
  std::string limit;
};

/// One picture: a statement, or one side of a UNION.
struct Sheet {
  bool different_nodes = false;
  std::vector<Region> regions;
  std::vector<Node> nodes;
  std::vector<Edge> edges;
  std::vector<Change> changes;
  Result result;
};

struct Statement {
  std::string before;  ///< The semicolon, space and comments since the statement before.
  std::string source;
  std::string explain;
  std::vector<Sheet> sheets;  ///< None for a schema statement.
};

/// Every `before` and `source` in turn, and then `after`, spell the script exactly.
struct Script {
  std::vector<Statement> statements;
  std::string after;
};

Script Draw(const syntax::Script& script);

}  // namespace tarski::drawing
