#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "client/files/datum.h"

namespace tarski {
namespace v1 {
class GraphPart;
class Relation;
}  // namespace v1

/// These two are numbered as in graph.proto.
enum class NameKind : uint8_t { kClass = 1, kEdge, kAttribute };
enum class CellType : uint8_t { kAny, kString, kInt, kFloat, kBool, kDate };

/// "class", "edge" or "attribute".
std::string KindName(NameKind kind);
/// As TQL declares it: "STRING", "INT" and so on.
std::string TypeName(CellType type);
/// The type that TQL, Neo4j, Gremlin or GraphML calls so, in any letter case.
std::optional<CellType> TypeNamed(std::string_view name);

/// A stored relation, with what was declared of it.
struct RelationInfo {
  struct Attribute {
    std::string name;
    CellType type = CellType::kAny;
    bool is_set = false;
  };

  static RelationInfo Of(const v1::Relation& relation);

  /// What follows the name in CREATE CLASS or CREATE EDGE: `FROM City TO City SINGLE (airline STRING)`.
  std::string Rules() const;

  std::string name;
  NameKind kind = NameKind::kEdge;
  std::vector<Attribute> attributes;
  std::vector<std::pair<std::string, std::string>> ends;
  bool single = false;
};

/// An attribute of a link. The value may be a set.
struct NamedValue {
  std::string name;
  Datum value;
};

/// A graph, fact by fact. Readers of graph formats call it, and writers implement it.
class GraphEvents {
 public:
  virtual ~GraphEvents() = default;

  virtual void Declare(const RelationInfo& relation) = 0;
  virtual void View(const std::string& name, NameKind kind, const std::vector<std::string>& statements) = 0;
  virtual void Member(const std::string& class_name, const Datum& node) = 0;
  /// One value, never a set.
  virtual void Attribute(const std::string& name, const Datum& node, const Datum& value) = 0;
  virtual void Pair(const std::string& edge, const Datum& from, const Datum& to) = 0;
  /// A link with an identity of its own.
  virtual void Link(const std::string& edge, const Datum& from, const Datum& to,
                    std::span<const NamedValue> attributes) = 0;
  /// Comes last.
  virtual void Finish() = 0;
};

/// Tells the facts of one part.
void Replay(const v1::GraphPart& part, GraphEvents& events);

/// The members of a set, or the value alone, or nothing for null.
inline std::span<const Datum> ValuesOf(const Datum& value) {
  if (value.kind == Datum::Kind::kSet) return value.items;
  return {&value, value.is_null() ? 0U : 1U};
}

}  // namespace tarski
