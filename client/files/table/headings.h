#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "client/files/graph/graph_events.h"

namespace tarski {

enum class Role : uint8_t { kAttribute, kKey, kFrom, kTo, kType, kClasses, kSkipped };

/// What a header's cell says of its column. Neo4j's and Gremlin's marks give a role or a type, and are no part of the
/// name: `:START_ID(Person)`, `id:ID`, `:LABEL`, `born:int`, `alias:string[]`, `~from`.
struct Heading {
  static Heading Parse(std::string_view cell);

  /// Empty if the cell is.
  std::string name;
  /// Gremlin's `~label` is kClasses, though in a table of edges it is the type.
  Role role = Role::kAttribute;
  CellType type = CellType::kAny;
  /// The cells are lists, with semicolons between their items.
  bool is_list = false;
  /// The user asked for integers, so a key or an end `1.0` is the node of `1`.
  bool as_integers = false;
  /// Neo4j's id space, which serves as the class.
  std::string group;
  bool marked = false;
};

/// The name in lower case, without spaces, hyphens and underscores: equal for "From Node" and "from_node".
std::string Folded(std::string_view name);

/// Whether a column of this name is usually the source of an edge, or its target.
bool NamesSource(std::string_view name);
bool NamesTarget(std::string_view name);

/// Whether a column of this name usually holds codes or versions, however much they look like amounts.
bool NamesCode(std::string_view name);

/// Whether the cell is a word that headers often have.
bool IsUsualHeading(std::string_view cell);

}  // namespace tarski
