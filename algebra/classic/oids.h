#pragma once

#include <optional>
#include <string>

#include "algebra/relation.h"

/// The tags that a user sees. Unlike the translator's, their oids are values: [a, b] for the pair (a, b) or, given the
/// relation's name, [name, a, b].
namespace tarski::classic {

using OidName = std::optional<Value>;

enum class Tagging {
  kLeft,   ///< (t, a) for the oid t of each pair (a, b).
  kRight,  ///< (t, b).
  kTau,    ///< (t, t).
  kAll,    ///< (t, the tuple of all oids, in value order).
};

RelationPtr TagPairs(const Context& context, Tagging tagging, const OidName& name, const Relation& relation);

/// (a, the tuple of a's right values, in value order).
RelationPtr SetTag(const Context& context, const Relation& relation);

/// The start of a key that no other call, in any process, gives.
std::string FreshKey();
/// (o, t) for each t of the identity relation `oids`, or with null one pair (o, o). Each o is an object of the class
/// name `new` whose key starts with `key`.
RelationPtr NewObjects(const Context& context, const std::string& key, const Relation* oids);

}  // namespace tarski::classic
