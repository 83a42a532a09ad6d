#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "storage/catalog_records.h"
#include "storage/change_set.h"
#include "storage/pair_set.h"
#include "storage/store.h"

namespace tarski::storage {

/// What happened to a relation since the declarations were last checked. Pairs are unsorted, and may be gone again.
struct Unchecked {
  bool declared = false;
  std::vector<Pair> added;
  std::vector<Pair> removed;
};

/// A transaction's catalog and pairs. It keeps both directions and the statistics in step, and notes what changed.
/// It knows nothing of links. Pairs are passed sorted and without repeats, and a call leaves those that made a
/// difference.
class Relations {
 public:
  Relations(const Catalog& base, ChangeSet& changes, Counters& counters)
      : catalog_(base), changes_(changes), counters_(counters) {}

  const Catalog& catalog() const { return catalog_; }
  /// These throw if there is no such relation, or it is of another kind.
  CatalogEntry& Entry(const std::string& name);
  CatalogEntry& Entry(const std::string& name, RelationKind kind);

  CatalogEntry& Ensure(const std::string& name, RelationKind kind);
  void Declare(const std::string& name, RelationKind kind, const Declaration& declaration);
  void SetView(const std::string& name, const View& view);
  /// Removes all pairs and links, and keeps the declaration.
  void Clear(const std::string& name);
  /// Also takes the name out of other declarations.
  void Drop(const std::string& name);

  PairSet Forward(const StoredPairs& stored) const { return {changes_, stored.id, Direction::kForward}; }
  PairSet Inverse(const StoredPairs& stored) const { return {changes_, stored.id, Direction::kInverse}; }
  std::vector<Pair> All(const StoredPairs& stored) const {
    return Forward(stored).ReadRange(stored.left_begin, stored.left_end);
  }

  /// Edits the pairs of a named relation.
  void Apply(PairSet::Edit edit, const std::string& name, std::vector<Pair>& pairs);
  /// Edits the sources or targets of an edge's links. The caller notes the change with ChangeOf.
  void Apply(PairSet::Edit edit, StoredPairs& stored, std::vector<Pair>& pairs);

  /// Marks the name as changed.
  RelationChange& ChangeOf(const std::string& name, RelationKind kind);
  const std::map<std::string, RelationChange>& changed() const { return changed_; }
  /// Only relations that some declaration concerns are noted.
  std::map<std::string, Unchecked> TakeUnchecked() { return std::exchange(unchecked_, {}); }

 private:
  void AssignIds(CatalogEntry& entry);
  void DropPairs(const std::string& name, const CatalogEntry& entry);
  bool IsConstrained(const std::string& name) const;

  Catalog catalog_;
  ChangeSet& changes_;
  Counters& counters_;
  std::map<std::string, RelationChange> changed_;
  std::map<std::string, Unchecked> unchecked_;
};

void RequireKind(const std::string& name, RelationKind kind, RelationKind wanted);
/// As CREATE CLASS would write it, such as "alias SET OF STRING".
std::string SpellAttribute(const AttributeDeclaration& attribute);

}  // namespace tarski::storage
