#include "storage/pair_sort.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "algebra/budget.h"

namespace tarski::storage {
namespace {

constexpr unsigned kDigitBits = 11;
constexpr size_t kFewPairs = 128;
constexpr size_t kPairsBetweenChecks = size_t{1} << 20;

/// The bits of a pair that vary, as one number.
struct SortKey {
  Id least_left = 0;
  Id least_right = 0;
  Id right_mask = 0;  ///< 0 where only the left value counts.
  unsigned right_bits = 0;
  unsigned bits = 0;

  uint64_t operator()(Pair pair) const {
    return uint64_t{pair.left - least_left} << right_bits | ((pair.right - least_right) & right_mask);
  }
};

template <bool kTurn>
Pair Turned(Pair pair) {
  return kTurn ? Pair{pair.right, pair.left} : pair;
}

template <bool kTurn>
SortKey KeyOf(std::span<const Pair> pairs, bool left_only) {
  Pair least{kNoId, kNoId};
  Pair most;
  for (const Pair given : pairs) {
    const Pair pair = Turned<kTurn>(given);
    least = {std::min(least.left, pair.left), std::min(least.right, pair.right)};
    most = {std::max(most.left, pair.left), std::max(most.right, pair.right)};
  }
  const unsigned right_bits = left_only ? 0 : std::bit_width(most.right - least.right);
  return {least.left, least.right, left_only ? 0 : kNoId, right_bits,
          right_bits + static_cast<unsigned>(std::bit_width(most.left - least.left))};
}

using Ends = std::array<size_t, size_t{1} << kDigitBits>;

/// One stable pass by `width` bits of the key. Leaves in `ends` where each digit's pairs end.
template <bool kTurn>
void Distribute(std::span<const Pair> from, Pair* to, SortKey key, unsigned shift, unsigned width, Ends& ends) {
  const size_t mask = (size_t{1} << width) - 1;
  std::fill_n(ends.begin(), mask + 1, 0);
  for (const Pair pair : from) ++ends[key(Turned<kTurn>(pair)) >> shift & mask];
  size_t start = 0;
  for (size_t digit = 0; digit <= mask; ++digit) start += std::exchange(ends[digit], start);
  for (size_t first = 0; first < from.size(); first += kPairsBetweenChecks) {
    CheckBudget();
    for (const Pair given : from.subspan(first, std::min(kPairsBetweenChecks, from.size() - first))) {
      const Pair pair = Turned<kTurn>(given);
      to[ends[key(pair) >> shift & mask]++] = pair;
    }
  }
}

/// Sorts by the lowest `bits` of the key, lowest digit first. The higher bits are the same in all pairs.
void SortBucket(std::span<Pair> bucket, SortKey key, unsigned bits, std::vector<Pair>& scratch) {
  if (bits == 0 || bucket.size() < 2) return;
  if (bucket.size() <= kFewPairs) {
    return std::stable_sort(bucket.begin(), bucket.end(), [&](Pair a, Pair b) { return key(a) < key(b); });
  }
  if (scratch.size() < bucket.size()) scratch.resize(bucket.size());
  const unsigned widest = std::min<unsigned>(kDigitBits, std::bit_width(bucket.size()));
  const unsigned passes = (bits + widest - 1) / widest;
  const unsigned width = (bits + passes - 1) / passes;
  Pair* from = bucket.data();
  Pair* to = scratch.data();
  Ends ends;
  for (unsigned shift = 0; shift < bits; shift += width) {
    Distribute<false>({from, bucket.size()}, to, key, shift, width, ends);
    std::swap(from, to);
  }
  if (from != bucket.data()) std::copy_n(from, bucket.size(), bucket.data());
}

/// One pass by the highest digit makes buckets that fit the processor's cache, where the other passes then run.
template <bool kTurn>
std::vector<Pair> Sorted(std::span<const Pair> pairs, bool left_only) {
  if (pairs.empty()) return {};
  const SortKey key = KeyOf<kTurn>(pairs, left_only);
  const unsigned width = std::min({key.bits, kDigitBits, static_cast<unsigned>(std::bit_width(pairs.size() >> 14))});
  std::vector<Pair> sorted(pairs.size());
  Ends ends;
  Distribute<kTurn>(pairs, sorted.data(), key, width == 0 ? 0 : key.bits - width, width, ends);
  std::vector<Pair> scratch;
  size_t begin = 0;
  for (size_t digit = 0; digit < size_t{1} << width; begin = ends[digit++]) {
    SortBucket({sorted.data() + begin, ends[digit] - begin}, key, key.bits - width, scratch);
  }
  return sorted;
}

}  // namespace

void SortUnique(std::vector<Pair>& pairs) {
  if (!std::is_sorted(pairs.begin(), pairs.end())) pairs = Sorted<false>(pairs, false);
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
}

void SortByLeft(std::vector<Pair>& pairs) {
  if (std::is_sorted(pairs.begin(), pairs.end(), [](Pair a, Pair b) { return a.left < b.left; })) return;
  pairs = Sorted<false>(pairs, true);
}

std::vector<Pair> Inverted(std::span<const Pair> pairs) { return Sorted<true>(pairs, true); }

std::vector<Id> Lefts(std::span<const Pair> pairs) {
  std::vector<Id> lefts;
  for (const Pair pair : pairs) {
    if (lefts.empty() || lefts.back() != pair.left) lefts.push_back(pair.left);
  }
  return lefts;
}

void CheckBudget() {
  if (const Budget* budget = Budget::Current()) budget->Check();
}

}  // namespace tarski::storage
