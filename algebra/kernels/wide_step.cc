#include "algebra/kernels/wide_step.h"

#include <bit>

namespace tarski::kernels {
namespace {

/// Below this many pairs, waking another thread costs more than it saves.
constexpr double kParallelPairs = 1 << 16;

/// The pairs of a frontier, from a sample of its rows.
double EstimatePairs(const Paged& step, Ids frontier) {
  const size_t stride = frontier.size() / 128 + 1;
  size_t pairs = 0;
  for (size_t index = 0; index < frontier.size(); index += stride) pairs += step.Row(frontier[index]).size();
  return static_cast<double>(pairs * stride);
}

/// Calls work(worker, begin, end) for ranges that together make [begin, end).
template <typename Work>
void InRanges(const Context& context, size_t workers, size_t begin, size_t end, size_t grain, Work work) {
  std::atomic<size_t> next{begin};
  const auto take = [&](unsigned worker) {
    if (worker >= workers) return;
    for (size_t at = next.fetch_add(grain); at < end; at = next.fetch_add(grain)) {
      context.budget.Check();
      work(worker, at, std::min(end, at + grain));
    }
  };
  workers > 1 ? context.InParallel(take) : take(0);
}

void MarkRows(const Paged& step, Ids lefts, uint64_t* words) {
  std::array<Ids, 64> rows;
  for (size_t at = 0; at < lefts.size(); at += rows.size()) {
    const size_t count = std::min(rows.size(), lefts.size() - at);
    for (size_t index = 0; index < count; ++index) {
      rows[index] = step.Row(lefts[at + index]);
      __builtin_prefetch(rows[index].data());
    }
    for (size_t index = 0; index < count; ++index) {
      step.context().budget.Check();
      for (const Id id : rows[index]) words[id / 64] |= Marks::Bit(id);
    }
  }
}

/// Of the ids `base + bit` for the bits of `wanted`, those with a value among `sources`.
uint64_t WithSource(const Adjacency& inverse, Id base, uint64_t wanted, const uint64_t* sources) {
  const auto is_source = [&](Id id) { return sources[id / 64] >> (id % 64) & 1; };
  // Most rows have one among their first few. Trying those regardless saves a mispredicted branch for each row.
  constexpr size_t kFirst = 4;
  uint64_t found = 0;
  uint64_t longer = 0;
  for (; wanted != 0; wanted &= wanted - 1) {
    const int bit = std::countr_zero(wanted);
    const Ids row = inverse.Row(base + bit);
    if (row.empty()) continue;
    __builtin_prefetch(row.data() + 256);
    const size_t last = row.size() - 1;
    found |= (is_source(row[0]) | is_source(row[std::min<size_t>(1, last)]) |
              is_source(row[std::min<size_t>(2, last)]) | is_source(row[std::min<size_t>(3, last)]))
             << bit;
    longer |= static_cast<uint64_t>(last >= kFirst) << bit;
  }
  for (longer &= ~found; longer != 0; longer &= longer - 1) {
    const int bit = std::countr_zero(longer);
    const Ids rest = inverse.Row(base + bit).subspan(kFirst);
    if (std::any_of(rest.begin(), rest.end(), is_source)) found |= uint64_t{1} << bit;
  }
  return found;
}

/// Moves what the workers found into the target, which lists it in ascending order.
void Merge(const std::vector<uint64_t*>& found, size_t begin, size_t end, uint64_t* visited, IdList& list) {
  for (size_t index = begin; index < end; ++index) {
    uint64_t fresh = 0;
    for (const uint64_t* words : found) fresh |= words[index];
    fresh &= ~visited[index];
    if (fresh == 0) continue;
    Id* out = list.Room(64);
    visited[index] |= fresh;
    for (; fresh != 0; fresh &= fresh - 1) *out++ = index * 64 + std::countr_zero(fresh);
    list.EndAt(out);
  }
}

}  // namespace

uint64_t WideStep(const Paged& step, Ids frontier, Marks* sources, Visited& target) {
  const Context& context = step.context();
  const StoredPairs& extent = step.extent();
  const double range = extent.right_end - extent.right_begin;
  const double least_pairs = std::max(4096.0, range / 8);
  if (static_cast<double>(frontier.size()) * 64 < least_pairs) return 0;
  const double pairs = EstimatePairs(step, frontier);
  if (pairs < least_pairs) return 0;

  const auto known = static_cast<double>(target.list.size());
  const double forward_cost = pairs + 6 * static_cast<double>(frontier.size());
  const double backward_cost =
      2 * std::max(range - known, 0.0) + 8 * std::max(static_cast<double>(extent.rights) - known, 0.0);
  // Going backward may read the whole relation, so it is for frontiers of which there can be few.
  const bool backward = sources != nullptr && step.has_inverse() && backward_cost < forward_cost &&
                        pairs * 16 > static_cast<double>(extent.pairs);
  const double cost = backward ? backward_cost : forward_cost;
  const auto workers = static_cast<size_t>(
      std::clamp(cost / std::max(kParallelPairs, range / 16), 1.0, static_cast<double>(context.threads())));

  const size_t begin = extent.right_begin / 64;
  const size_t end = (extent.right_end - 1) / 64 + 1;
  // The two sets may be one, so both grow before either is pointed into.
  if (backward) sources->Cover(extent.left_end);
  uint64_t* const visited = target.marks.Cover(extent.right_end);
  std::vector<Marks> scratch(backward ? 1 : workers);
  std::vector<uint64_t*> found;
  found.reserve(scratch.size());
  for (Marks& marks : scratch) found.push_back(marks.Cover(extent.right_end));

  if (backward) {
    const RelationPtr inverse = step.Inverse();
    const Adjacency& rows = *inverse->adjacency();
    const uint64_t* const from = sources->words().data();
    InRanges(context, workers, begin, end, 32, [&](unsigned, size_t first, size_t last) {
      for (size_t index = first; index < last; ++index) {
        found[0][index] = WithSource(rows, index * 64, ~visited[index], from);
      }
    });
  } else {
    InRanges(context, workers, 0, frontier.size(), 256, [&](unsigned worker, size_t first, size_t last) {
      MarkRows(step, frontier.subspan(first, last - first), found[worker]);
    });
  }
  target.list.Room(static_cast<size_t>(std::min(range, 2 * pairs)));
  InRanges(context, 1, begin, end, 4096,
           [&](unsigned, size_t first, size_t last) { Merge(found, first, last, visited, target.list); });
  return static_cast<uint64_t>(cost / 8) + 1;
}

}  // namespace tarski::kernels
