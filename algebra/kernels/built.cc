// Adjacency arrays that a query builds for itself.

#include <algorithm>
#include <numeric>

#include "algebra/kernels/kernels.h"
#include "algebra/kernels/paged.h"

namespace tarski::kernels {
namespace {

/// Pages by ascending number.
using Pages = std::vector<std::pair<uint32_t, std::unique_ptr<Page>>>;

/// Below this many pairs or rows, waking another thread costs more than it saves.
constexpr size_t kParallelPairs = 1 << 16;
constexpr size_t kParallelRows = 1 << 10;

StoredPairs Measure(const Pages& pages) {
  StoredPairs extent{.left_begin = kNoId, .right_begin = kNoId};
  for (const auto& [number, page] : pages) {
    extent.pairs += page->targets.size();
    for (uint32_t row = 0; row < kPageSize; ++row) {
      if (page->offsets[row] == page->offsets[row + 1]) continue;
      ++extent.lefts;
      extent.left_end = (number << kPageBits) + row + 1;
      extent.left_begin = std::min(extent.left_begin, extent.left_end - 1);
      extent.right_begin = std::min(extent.right_begin, page->targets[page->offsets[row]]);
      extent.right_end = std::max(extent.right_end, page->targets[page->offsets[row + 1] - 1] + 1);
    }
  }
  if (extent.pairs == 0) return {};
  extent.rights = std::min<uint64_t>(extent.pairs, extent.right_end - extent.right_begin);
  return extent;
}

class Built final : public Paged {
 public:
  Built(const Context& context, Pages pages, bool identity)
      : Paged(context, Measure(pages), identity), owned_(std::move(pages)) {
    for (const auto& [number, page] : owned_) {
      if (!page->targets.empty()) Enter(number - first_page_, page.get());
    }
  }

  bool has_inverse() const override { return traits().identity; }

 private:
  const Page* Fetch(uint32_t index) const override { return Enter(index, nullptr); }

  RelationPtr MakeInverse() const override {
    std::vector<Pair> pairs;
    pairs.reserve(extent().pairs);
    for (const Id left : Lefts()) {
      context().budget.Check();
      for (const Id right : Row(left)) pairs.push_back({right, left});
    }
    return FromPairs(context(), std::move(pairs));
  }

  Pages owned_;
};

/// Calls `work` once for each thread that takes part, all sharing one counter.
void Spread(const Context& context, bool parallel, const std::function<void(unsigned)>& work) {
  parallel ? context.InParallel(work) : work(0);
}

void CheckPageSize(size_t pairs) {
  if (pairs >= UINT32_MAX)
    throw Error(ErrorCode::kExhausted, "an intermediate relation is too large; narrow the query");
}

/// The page of pairs whose left values all lie in it.
std::unique_ptr<Page> MakePage(const Budget& budget, std::span<const Pair> pairs) {
  CheckPageSize(pairs.size());
  auto page = std::make_unique<Page>();
  std::array<uint32_t, kPageSize + 1> ends{};
  for (const Pair& pair : pairs) ++ends[pair.left % kPageSize + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<Id>& targets = page->targets;
  targets.resize(pairs.size());
  for (const Pair& pair : pairs) targets[ends[pair.left % kPageSize]++] = pair.right;
  for (uint32_t row = 0, begin = 0; row < kPageSize; begin = ends[row++]) {
    size_t size = ends[row] - begin;
    if (size > 1) {
      budget.Check();
      size = SortDistinct({targets.data() + begin, size});
    }
    if (page->offsets[row] != begin) std::copy_n(targets.data() + begin, size, targets.data() + page->offsets[row]);
    page->offsets[row + 1] = page->offsets[row] + size;
  }
  targets.resize(page->offsets.back());
  if (targets.size() < pairs.size() / 2) targets.shrink_to_fit();
  return page;
}

/// Brings the pairs of each page together, in page order.
void GroupByPage(const Budget& budget, std::vector<Pair>& pairs) {
  const auto by_page = [](const Pair& a, const Pair& b) { return a.left >> kPageBits < b.left >> kPageBits; };
  if (std::is_sorted(pairs.begin(), pairs.end(), by_page)) return;
  if (pairs.size() < kPageSize) return std::sort(pairs.begin(), pairs.end(), by_page);
  const auto [least, most] = std::minmax_element(pairs.begin(), pairs.end(), by_page);
  const uint32_t first = least->left >> kPageBits;
  std::vector<size_t> next((most->left >> kPageBits) - first + 2);
  for (const Pair& pair : pairs) ++next[(pair.left >> kPageBits) - first + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  budget.Check();
  std::vector<Pair> grouped(pairs.size());
  for (const Pair& pair : pairs) {
    budget.Check();
    grouped[next[(pair.left >> kPageBits) - first]++] = pair;
  }
  pairs = std::move(grouped);
}

/// Splits items that are grouped by page into one span for each page.
template <typename Item, typename LeftOf>
std::vector<std::span<const Item>> SplitByPage(const std::vector<Item>& items, LeftOf left_of) {
  std::vector<std::span<const Item>> parts;
  for (auto begin = items.begin(); begin != items.end();) {
    const uint32_t page = left_of(*begin) >> kPageBits;
    const auto end =
        std::partition_point(begin, items.end(), [&](const Item& item) { return left_of(item) >> kPageBits == page; });
    parts.emplace_back(begin, end);
    begin = end;
  }
  return parts;
}

std::vector<Ids> SortIntoPages(std::vector<Id>& ids) {
  ids.resize(SortDistinct(ids));
  return SplitByPage(ids, [](Id id) { return id; });
}

}  // namespace

RelationPtr FromPairs(const Context& context, std::vector<Pair> pairs) {
  GroupByPage(context.budget, pairs);
  const auto parts = SplitByPage(pairs, [](const Pair& pair) { return pair.left; });
  Pages pages(parts.size());
  std::atomic<size_t> next{0};
  Spread(context, pairs.size() >= kParallelPairs, [&](unsigned) {
    for (size_t index = next++; index < parts.size(); index = next++) {
      context.budget.Check();
      pages[index] = {parts[index][0].left >> kPageBits, MakePage(context.budget, parts[index])};
    }
  });
  return std::make_shared<Built>(context, std::move(pages), false);
}

RelationPtr FromIds(const Context& context, std::vector<Id> ids) {
  Pages pages;
  for (const Ids part : SortIntoPages(ids)) {
    context.budget.Check();
    auto page = std::make_unique<Page>();
    page->targets.assign(part.begin(), part.end());
    for (const Id id : part) page->offsets[id % kPageSize + 1] = 1;
    std::partial_sum(page->offsets.begin(), page->offsets.end(), page->offsets.begin());
    pages.emplace_back(part[0] >> kPageBits, std::move(page));
  }
  return std::make_shared<Built>(context, std::move(pages), true);
}

RelationPtr MaterializeUpTo(const Context& context, const RelationPtr& relation, double most) {
  if (dynamic_cast<const Paged*>(relation.get()) != nullptr) return relation;
  std::vector<Id> lefts = relation->Lefts();
  if (relation->traits().identity) return FromIds(context, std::move(lefts));
  const std::vector<Ids> parts = SortIntoPages(lefts);
  Pages pages(parts.size());
  std::atomic<size_t> next{0};
  std::atomic<uint64_t> total{0};
  const auto too_many = [&](size_t more) { return static_cast<double>(total.load() + more) > most; };
  Spread(context, lefts.size() >= kParallelRows, [&](unsigned) {
    const std::unique_ptr<Cursor> cursor = relation->Open();
    std::vector<Id> targets;
    for (size_t index = next++; index < parts.size() && !too_many(0); index = next++) {
      auto page = std::make_unique<Page>();
      targets.clear();
      for (const Id left : parts[index]) {
        context.budget.Check();
        const Ids row = cursor->Row(left);
        targets.insert(targets.end(), row.begin(), row.end());
        if (!relation->traits().sorted) SortDistinct(std::span(targets).last(row.size()));
        page->offsets[left % kPageSize + 1] = row.size();
        if (too_many(targets.size())) break;
      }
      CheckPageSize(targets.size());
      total += targets.size();
      page->targets = targets;
      std::partial_sum(page->offsets.begin(), page->offsets.end(), page->offsets.begin());
      pages[index] = {parts[index][0] >> kPageBits, std::move(page)};
    }
  });
  return too_many(0) ? nullptr : std::make_shared<Built>(context, std::move(pages), false);
}

RelationPtr Materialize(const Context& context, const RelationPtr& relation) {
  return MaterializeUpTo(context, relation, std::numeric_limits<double>::infinity());
}

}  // namespace tarski::kernels
