#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "algebra/error.h"
#include "storage/store.h"

namespace tarski {

inline constexpr RelationKind kClass = RelationKind::kClass;
inline constexpr RelationKind kEdge = RelationKind::kEdge;
inline constexpr RelationKind kAttribute = RelationKind::kAttribute;

inline void PrintTo(const Pair& pair, std::ostream* out) { *out << "(" << pair.left << ", " << pair.right << ")"; }
inline void PrintTo(const Value& value, std::ostream* out) { *out << Spell(value); }

/// All pairs as a query reads them, through the pages that the catalog's ranges cover.
inline std::vector<Pair> PairsOf(const Snapshot& snapshot, const StoredPairs& stored,
                                 Direction direction = Direction::kForward) {
  const bool forward = direction == Direction::kForward;
  const Id end = forward ? stored.left_end : stored.right_end;
  std::vector<Pair> pairs;
  for (Id first = (forward ? stored.left_begin : stored.right_begin) & ~(kPageSize - 1); first < end;
       first += kPageSize) {
    const auto page = snapshot.LoadPage(stored.id, direction, first >> kPageBits);
    for (Id row = 0; page != nullptr && row < kPageSize; ++row) {
      for (uint32_t at = page->offsets[row]; at < page->offsets[row + 1]; ++at)
        pairs.push_back({first + row, page->targets[at]});
    }
  }
  return pairs;
}

inline std::vector<Pair> PairsOf(const Snapshot& snapshot, const std::string& name) {
  const auto entry = snapshot.catalog().relations.find(name);
  return entry == snapshot.catalog().relations.end() ? std::vector<Pair>() : PairsOf(snapshot, entry->second.pairs);
}

inline Value ValueOf(const Snapshot& snapshot, Id id) {
  return snapshot.LoadValues(id >> kPageBits)->at(id % kPageSize);
}

inline void Add(Transaction& transaction, const std::string& name, RelationKind kind, const Value& left,
                const Value& right) {
  transaction.Ensure(name, kind);
  transaction.AddPairs(name, {{transaction.Intern(left), transaction.Intern(right)}});
}

/// Whether the action throws an Error of this code whose message has all the words.
inline testing::AssertionResult Fails(const std::function<void()>& action, ErrorCode code,
                                      const std::vector<std::string>& words = {}) {
  try {
    action();
  } catch (const Error& error) {
    if (error.code() != code) return testing::AssertionFailure() << "another kind of error: " << error.what();
    for (const std::string& word : words) {
      if (std::string_view(error.what()).find(word) == std::string::npos) {
        return testing::AssertionFailure() << "no \"" << word << "\" in: " << error.what();
      }
    }
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << "no error";
}

/// A fresh store in a temporary folder.
class StoreFixture : public testing::Test {
 protected:
  StoreFixture() : root_(testing::TempDir() + "tarski-storage-XXXXXX") {
    if (mkdtemp(root_.data()) == nullptr) throw std::runtime_error("cannot make a temporary folder");
    folder_ = root_ + "/db";
    Reopen();
  }
  ~StoreFixture() override {
    store_.reset();
    std::filesystem::remove_all(root_);
  }

  void Reopen(const StoreOptions& options = {}) {
    store_.reset();
    store_ = Store::Open(folder_, options);
  }

  CommitResult Write(const std::function<void(WriteTransaction&)>& writes, std::string_view request_id = {}) {
    const auto transaction = store_->BeginWrite(budget_);
    writes(*transaction);
    return transaction->Commit(request_id);
  }

  size_t Count(const std::string& name) const { return PairsOf(*store_->Read().snapshot, name).size(); }
  void ExpectSound() const { EXPECT_EQ(store_->Check(budget_).problems, std::vector<std::string>()); }

  std::string root_;
  std::string folder_;
  Budget budget_;
  std::unique_ptr<Store> store_;
};

}  // namespace tarski
