#pragma once

#include <span>
#include <string>
#include <vector>

#include "storage/dictionary.h"
#include "storage/relations.h"

namespace tarski::storage {

/// A transaction's edges. It keeps the rule that a pair is either bare or has all its links stored, and that only
/// stored links have attributes.
///
/// A bare pair that becomes stored keeps serial 0, and with it its identity.
class Links {
 public:
  Links(Relations& relations, DictionaryWriter& dictionary) : relations_(relations), dictionary_(dictionary) {}

  /// Both take pairs that are sorted and without repeats, and leave those that made a difference.
  void AddPairs(const std::string& edge, std::vector<Pair>& pairs);
  void RemovePairs(const std::string& edge, std::vector<Pair>& pairs);

  /// The links get consecutive ids in (source, target) order. Returns them in the order of `ends`.
  std::vector<Id> Add(const std::string& edge, std::span<const Pair> ends);
  /// The id of each link, or kNoId where it is gone.
  std::vector<Id> Store(std::span<const Link> links);
  void Remove(std::span<const Link> links);
  /// Removes the attributes of all the edge's links, which are about to be dropped with it.
  void Release(const std::string& edge);

 private:
  struct Stored {
    Pair ends;
    Id id = 0;

    auto operator<=>(const Stored&) const = default;
  };

  /// The stored links of sorted pairs, sorted.
  std::vector<Stored> StoredOn(const CatalogEntry& edge, std::span<const Pair> pairs) const;
  /// Those of the sorted pairs that have no stored link, whether or not the edge has them.
  std::vector<Pair> Unlinked(const CatalogEntry& edge, std::span<const Pair> pairs) const;
  /// The id that each link has in the dictionary, stored now or not, or kNoId.
  std::vector<Id> IdsOf(std::span<const Link* const> links) const;
  /// Those of the links that are stored now, sorted. All are of this edge, and `ids` is from IdsOf.
  std::vector<Stored> Live(const CatalogEntry& edge, std::span<const Link* const> links, Ids ids) const;
  /// The sorted pairs that are bare, among those of the links without a serial.
  std::vector<Pair> Bare(const CatalogEntry& edge, std::span<const Link* const> links) const;

  void StoreBare(const std::string& edge, std::span<const Pair> pairs);
  void Apply(PairSet::Edit edit, const std::string& edge, std::span<const Stored> links);
  void RemoveAttributes(Ids links);

  Relations& relations_;
  DictionaryWriter& dictionary_;
};

}  // namespace tarski::storage
