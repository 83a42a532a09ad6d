#include "algebra/kernels/paged.h"

#include <algorithm>

#include "algebra/flat_rows.h"
#include "algebra/kernels/kernels.h"
#include "algebra/kernels/search.h"

namespace tarski::kernels {
namespace {

const Page kEmptyPage;

class PagedCursor final : public Cursor {
 public:
  explicit PagedCursor(std::shared_ptr<const Paged> relation) : relation_(std::move(relation)) {}

  Ids Row(Id left) override { return relation_->Row(left); }
  Ids RowUpTo(Id left, size_t /*most*/) override { return Row(left); }
  uint64_t Count(Id left) override { return Row(left).size(); }
  bool Any(Id left) override { return !Row(left).empty(); }
  bool Contains(Id left, Id right) override {
    const Ids row = Row(left);
    if (relation_->traits().identity) return left == right && !row.empty();
    return std::binary_search(row.begin(), row.end(), right);
  }

  void Image(Ids lefts, std::vector<Id>& out) override {
    if (lefts.size() == 1) {
      const Ids row = Row(lefts[0]);
      return out.assign(row.begin(), row.end());
    }
    if (!search_) {
      automaton_ = std::make_unique<Automaton>(Automaton::OneStep(relation_));
      search_ = std::make_unique<Search>(relation_->context(), *automaton_);
    }
    search_->Image(lefts, out);
  }

  size_t Rows(Ids lefts, FlatRows& out) override {
    rows_.resize(std::min(lefts.size(), FlatRows::kEnough));
    size_t taken = 0;
    size_t total = 0;
    for (; taken < rows_.size() && total < FlatRows::kEnough; ++taken)
      total += (rows_[taken] = Row(lefts[taken])).size();
    out.Fill({rows_.data(), taken}, total);
    return taken;
  }
  void Counts(Ids lefts, uint64_t* out) override {
    for (const Id left : lefts) *out++ = Row(left).size();
  }
  const Adjacency* Arrays() override { return relation_.get(); }

 private:
  std::vector<Ids> rows_;
  std::shared_ptr<const Paged> relation_;
  std::unique_ptr<Automaton> automaton_;
  std::unique_ptr<Search> search_;
};

class StoredRelation final : public Paged {
 public:
  StoredRelation(const Context& context, const StoredPairs& extent, bool identity, Direction direction)
      : Paged(context, extent, identity), direction_(direction) {}

  bool has_inverse() const override { return true; }

 private:
  RelationPtr MakeInverse() const override {
    StoredPairs turned = extent();
    std::swap(turned.lefts, turned.rights);
    std::swap(turned.left_begin, turned.right_begin);
    std::swap(turned.left_end, turned.right_end);
    const Direction other = direction_ == Direction::kForward ? Direction::kInverse : Direction::kForward;
    return std::make_shared<StoredRelation>(context(), turned, false, other);
  }

  const Page* Fetch(uint32_t index) const override {
    context().budget.Check();
    std::shared_ptr<const Page> page = context().snapshot.LoadPage(extent().id, direction_, first_page_ + index);
    if (!page) return Enter(index, nullptr);
    const std::lock_guard lock(mutex_);
    if (const Page* entered = pages_[index].load(std::memory_order_acquire)) return entered;
    return Enter(index, held_.emplace_back(std::move(page)).get());
  }

  Direction direction_;
  mutable std::mutex mutex_;
  mutable std::vector<std::shared_ptr<const Page>> held_;
};

}  // namespace

Paged::Paged(const Context& context, const StoredPairs& extent, bool identity)
    : Kernel(context, {.sorted = true, .identity = identity}, static_cast<double>(extent.pairs + extent.lefts)),
      extent_(extent) {
  if (extent.pairs == 0) return;
  first_page_ = extent.left_begin >> kPageBits;
  page_count_ = ((extent.left_end - 1) >> kPageBits) - first_page_ + 1;
  pages_ = std::make_unique<std::atomic<const Page*>[]>(page_count_);
}

const Page* Paged::Enter(uint32_t index, const Page* page) const {
  if (page == nullptr) page = &kEmptyPage;
  pages_[index].store(page, std::memory_order_release);
  return page;
}

std::unique_ptr<Cursor> Paged::Open() const { return std::make_unique<PagedCursor>(Share(this)); }

std::vector<Id> Paged::Lefts() const {
  std::vector<Id> lefts;
  lefts.reserve(std::min<uint64_t>(extent_.pairs, uint64_t{page_count_} * kPageSize));
  std::array<Id, kPageSize> found{};
  for (uint32_t index = 0; index < page_count_; ++index) {
    const Page* page = pages_[index].load(std::memory_order_acquire);
    if (page == nullptr) page = Fetch(index);
    if (page->targets.empty()) continue;
    const Id base = (first_page_ + index) << kPageBits;
    size_t count = 0;
    for (uint32_t row = 0; row < kPageSize; ++row) {
      found[count] = base + row;
      count += page->offsets[row] != page->offsets[row + 1] ? 1 : 0;
    }
    lefts.insert(lefts.end(), found.begin(), found.begin() + count);
  }
  return lefts;
}

RelationPtr Stored(const Context& context, const StoredPairs& stored, bool identity) {
  StoredPairs extent = stored;
  if (identity) std::tie(extent.right_begin, extent.right_end) = std::pair(stored.left_begin, stored.left_end);
  return std::make_shared<StoredRelation>(context, extent, identity, Direction::kForward);
}

}  // namespace tarski::kernels
