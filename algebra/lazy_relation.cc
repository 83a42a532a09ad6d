#include "algebra/lazy_relation.h"

#include <algorithm>
#include <mutex>

namespace tarski {
namespace {

/// Finds the real cursor at the first call.
class LateCursor final : public Cursor {
 public:
  explicit LateCursor(std::function<std::unique_ptr<Cursor>()> open) : open_(std::move(open)) {}

  Ids Row(Id left) override { return Real().Row(left); }
  uint64_t Count(Id left) override { return Real().Count(left); }
  bool Contains(Id left, Id right) override { return Real().Contains(left, right); }
  void Image(Ids lefts, std::vector<Id>& out) override { Real().Image(lefts, out); }
  size_t Rows(Ids lefts, FlatRows& out) override { return Real().Rows(lefts, out); }
  void Counts(Ids lefts, uint64_t* out) override { Real().Counts(lefts, out); }
  const Adjacency* Arrays() override { return Real().Arrays(); }

 private:
  Cursor& Real() {
    if (real_ == nullptr) real_ = open_();
    return *real_;
  }

  std::function<std::unique_ptr<Cursor>()> open_;
  std::unique_ptr<Cursor> real_;
};

class LazyRelation final : public Relation {
 public:
  LazyRelation(Traits traits, double cost, std::function<RelationPtr()> make)
      : Relation(traits), cost_(cost), make_(std::move(make)) {}

  std::unique_ptr<Cursor> Open() const override {
    return std::make_unique<LateCursor>([this, alive = shared_from_this()] { return Made()->Open(); });
  }
  RelationPtr Inverse() const override {
    if (traits().identity) return shared_from_this();
    return Lazily(traits(), cost_, [this, alive = shared_from_this()] { return Made()->Inverse(); });
  }
  std::vector<Id> Lefts() const override { return Made()->Lefts(); }
  double LeftsCost() const override { return cost_; }

 private:
  const RelationPtr& Made() const {
    const std::lock_guard lock(mutex_);
    if (made_ == nullptr) made_ = make_();
    return made_;
  }

  double cost_;
  std::function<RelationPtr()> make_;
  mutable std::mutex mutex_;
  mutable RelationPtr made_;
};

}  // namespace

bool RowCursor::Contains(Id left, Id right) {
  if (marked_ == left) return in_row_.Test(right);
  const Ids row = Row(left);
  if (!changing_ && std::exchange(asked_, left) == left) {
    in_row_.ClearAll(row_);
    row_.assign(row.begin(), row.end());
    in_row_.SetAll(row_);
    marked_ = left;
  }
  return std::find(row.begin(), row.end(), right) != row.end();
}

void RowCursor::Image(Ids lefts, std::vector<Id>& out) {
  std::vector<Id> image;  // `lefts` may be `out`.
  for (const Id left : lefts) {
    for (const Id right : Row(left)) {
      if (seen_.Set(right)) image.push_back(right);
    }
  }
  seen_.ClearAll(image);
  out = std::move(image);
}

RelationPtr Lazily(Relation::Traits traits, double cost, std::function<RelationPtr()> make) {
  return std::make_shared<LazyRelation>(traits, cost, std::move(make));
}

}  // namespace tarski
