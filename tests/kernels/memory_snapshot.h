#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "algebra/database.h"

namespace tarski {

/// A database in memory, for tests of kernels. Fill it before making a Values over it.
class MemorySnapshot : public Snapshot {
 public:
  /// Ids 0 to `integers` - 1 stand for those integers.
  explicit MemorySnapshot(Id integers = 0) : integers_(integers) {}

  Id Intern(const Value& value) {
    if (const std::optional<Id> id = Find(value)) return *id;
    ids_.emplace(value, dictionary_size());
    others_.push_back(value);
    return dictionary_size() - 1;
  }

  /// Stores pairs, in any order and with repeats, under no name.
  StoredPairs Store(std::vector<Pair> pairs) {
    StoredPairs stored{.id = RelationId{++relations_}};
    std::tie(stored.lefts, stored.left_begin, stored.left_end) = Paginate(stored.id, Direction::kForward, pairs);
    for (Pair& pair : pairs) std::swap(pair.left, pair.right);
    std::tie(stored.rights, stored.right_begin, stored.right_end) = Paginate(stored.id, Direction::kInverse, pairs);
    stored.pairs = pairs.size();
    return stored;
  }

  /// Stores pairs and enters them in the catalog.
  CatalogEntry& Add(const std::string& name, std::vector<Pair> pairs, RelationKind kind = RelationKind::kEdge) {
    return catalog_.relations[name] = {.kind = kind, .pairs = Store(std::move(pairs))};
  }

  const Catalog& catalog() const override { return catalog_; }
  Id dictionary_size() const override { return integers_ + others_.size(); }

  std::optional<Id> Find(const Value& value) const override {
    if (value.kind() == Value::Kind::kInt && value.integer() >= 0 && value.integer() < integers_)
      return value.integer();
    const auto found = ids_.find(value);
    return found == ids_.end() ? std::nullopt : std::optional(found->second);
  }

  std::shared_ptr<const ValuePage> LoadValues(uint32_t page) const override {
    auto values = std::make_shared<ValuePage>();
    for (Id id = page * kPageSize; id < std::min(dictionary_size(), (page + 1) * kPageSize); ++id) {
      values->push_back(id < integers_ ? Value::Int(id) : others_[id - integers_]);
    }
    return values;
  }

  std::shared_ptr<const Page> LoadPage(RelationId relation, Direction direction, uint32_t page) const override {
    const auto found = pages_.find({relation, direction, page});
    return found == pages_.end() ? nullptr : found->second;
  }

 private:
  /// Sorts the pairs and drops repeats. Returns the number of left values and their range.
  std::tuple<uint64_t, Id, Id> Paginate(RelationId relation, Direction direction, std::vector<Pair>& pairs) {
    if (pairs.empty()) return {0, 0, 0};
    std::sort(pairs.begin(), pairs.end());
    pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
    uint64_t lefts = 0;
    for (size_t at = 0; at < pairs.size();) {
      const uint32_t number = pairs[at].left >> kPageBits;
      auto page = std::make_shared<Page>();
      for (uint32_t row = 0; row < kPageSize; ++row) {
        for (; at < pairs.size() && pairs[at].left == number * kPageSize + row; ++at) {
          page->targets.push_back(pairs[at].right);
        }
        page->offsets[row + 1] = page->targets.size();
        lefts += page->offsets[row + 1] > page->offsets[row] ? 1 : 0;
      }
      pages_[{relation, direction, number}] = page;
    }
    return {lefts, pairs.front().left, pairs.back().left + 1};
  }

  Id integers_;
  std::vector<Value> others_;
  std::map<Value, Id> ids_;
  uint32_t relations_ = 0;
  Catalog catalog_;
  std::map<std::tuple<RelationId, Direction, uint32_t>, std::shared_ptr<const Page>> pages_;
};

}  // namespace tarski
