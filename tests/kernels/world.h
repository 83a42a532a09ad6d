#pragma once

#include <memory>
#include <set>
#include <thread>
#include <vector>

#include "algebra/kernels/kernels.h"
#include "tests/kernels/memory_snapshot.h"

namespace tarski {

/// Starts a thread for each task.
class Threads : public Workers {
 public:
  unsigned size() const override { return 3; }
  void Post(std::function<void()> task) override {
    const std::lock_guard lock(mutex_);
    threads_.emplace_back(std::move(task));
  }

 private:
  std::mutex mutex_;
  std::vector<std::jthread> threads_;
};

/// A context over the integers below `size`.
struct World {
  explicit World(Id size) : snapshot(size) {}

  RelationPtr Store(std::vector<Pair> pairs) {
    return kernels::Stored(context, snapshot.Store(std::move(pairs)), false);
  }
  RelationPtr Plus(RelationPtr step) const { return kernels::Repeat(context, std::move(step), 1, std::nullopt); }
  RelationPtr Star(RelationPtr step) const { return kernels::Repeat(context, std::move(step), 0, std::nullopt); }

  MemorySnapshot snapshot;
  Values values{snapshot};
  Budget budget;
  Threads threads;
  Context context{snapshot, values, budget, &threads};
};

inline std::vector<Id> Sorted(Ids ids) {
  std::vector<Id> sorted(ids.begin(), ids.end());
  std::sort(sorted.begin(), sorted.end());
  return sorted;
}

/// A table that a test changes between calls, as a fixed point does.
class Table : public Relation {
 public:
  explicit Table(std::shared_ptr<const std::vector<Pair>> pairs, bool inverse = false)
      : Relation({.changing = true}), pairs_(std::move(pairs)), inverse_(inverse) {}

  std::unique_ptr<Cursor> Open() const override { return std::make_unique<Reader>(*this); }
  RelationPtr Inverse() const override { return std::make_shared<Table>(pairs_, !inverse_); }
  double LeftsCost() const override { return static_cast<double>(pairs_->size()); }
  std::vector<Id> Lefts() const override {
    std::set<Id> lefts;
    for (const Pair& pair : *pairs_) lefts.insert(inverse_ ? pair.right : pair.left);
    return {lefts.begin(), lefts.end()};
  }

 private:
  struct Reader : Cursor {
    explicit Reader(const Table& table) : pairs(table.pairs_), inverse(table.inverse_) {}

    Ids Row(Id left) override {
      Image({&left, 1}, row);
      return row;
    }
    bool Contains(Id left, Id right) override {
      Row(left);
      return std::count(row.begin(), row.end(), right) > 0;
    }
    void Image(Ids lefts, std::vector<Id>& out) override {
      std::set<Id> rights;
      for (auto [left, right] : *pairs) {
        if (inverse) std::swap(left, right);
        if (std::count(lefts.begin(), lefts.end(), left) > 0) rights.insert(right);
      }
      out.assign(rights.rbegin(), rights.rend());
    }

    std::shared_ptr<const std::vector<Pair>> pairs;
    bool inverse;
    std::vector<Id> row;
  };

  std::shared_ptr<const std::vector<Pair>> pairs_;
  bool inverse_;
};

}  // namespace tarski
