#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "algebra/value.h"

namespace tarski {

/// Names one set of stored pairs. Never reused, and never 0.
enum class RelationId : uint32_t {};

enum class RelationKind { kClass, kEdge, kAttribute };

/// A stored set of pairs, with the statistics that the reduction orders its steps by.
struct StoredPairs {
  RelationId id{};
  uint64_t pairs = 0;  ///< Exact.
  /// Distinct values on each side. Estimates, but 0 only where `pairs` is.
  uint64_t lefts = 0;
  uint64_t rights = 0;
  /// Every left value is in [left_begin, left_end), and likewise on the right. The ranges need not be tight.
  Id left_begin = 0;
  Id left_end = 0;
  Id right_begin = 0;
  Id right_end = 0;
};

enum class ValueType { kString, kInt, kFloat, kBool, kDate };

struct AttributeDeclaration {
  std::string name;
  ValueType type = ValueType::kString;
  bool is_set = false;
};

/// What CREATE CLASS or CREATE EDGE says. A class has attributes only.
struct Declaration {
  std::vector<AttributeDeclaration> attributes;
  std::vector<std::pair<std::string, std::string>> ends;  ///< FROM and TO classes; none allows any.
  bool single = false;
};

struct CatalogEntry {
  RelationKind kind = RelationKind::kEdge;
  /// For a class, each member paired with itself.
  StoredPairs pairs;
  /// For an edge: from each stored link to its source and to its target. A pair either has no stored link, and is
  /// then its own link with serial 0, or all its links are stored. Only stored links have attributes.
  StoredPairs link_sources;
  StoredPairs link_targets;
  uint64_t bare_pairs = 0;  ///< For an edge: how many of its pairs have no stored link.
  Declaration declaration;
};

struct View {
  RelationKind kind = RelationKind::kEdge;
  /// Each is the text of one `MATCH ... CREATE VIEW ...` statement, with literals in place of its parameters.
  std::vector<std::string> statements;
};

/// Relations and views share one namespace.
struct Catalog {
  std::map<std::string, CatalogEntry, std::less<>> relations;
  std::map<std::string, View, std::less<>> views;
};

}  // namespace tarski
