#include "algebra/kernels/intersect.h"

#include <algorithm>
#include <array>

// Highway compiles this file once for each instruction set; one is picked when the program runs.
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "algebra/kernels/intersect.cc"
#include <hwy/foreach_target.h>  // NOLINT(bugprone-suspicious-include)
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tarski::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Comparisons = std::array<size_t (*)(Ids, Ids, Id*), 3>;
enum Keep { kNothing, kShared, kOthers };

/// Compares each of `few` with the one vector of `many` that could hold it. Returns how many are kept, or for kNothing
/// how many are shared.
template <Keep kKeep>
size_t Compare(Ids few, Ids many, Id* out) {
  const hn::CappedTag<Id, kSlack> tag;
  const size_t lanes = hn::Lanes(tag);
  const Id* next = few.data();
  const Id* const end = next + few.size();
  size_t count = 0;
  const auto take = [&](auto block) HWY_ATTR {
    const bool shared = !hn::AllFalse(tag, hn::Eq(block, hn::Set(tag, *next)));
    if constexpr (kKeep != Keep::kNothing) out[count] = *next;
    count += shared == (kKeep != Keep::kOthers) ? 1 : 0;
  };
  size_t at = 0;
  for (; at + lanes < many.size(); at += lanes) {
    const Id last = many[at + lanes - 1];
    if (*next > last) continue;
    const auto block = hn::LoadU(tag, many.data() + at);
    do {
      take(block);
      if (++next == end) return count;
    } while (*next <= last);
  }
#if HWY_MEM_OPS_MIGHT_FAULT
  std::array<Id, kSlack> rest{};
  rest.fill(kNoId);
  std::copy(many.begin() + at, many.end(), rest.begin());
  const auto block = hn::LoadU(tag, rest.data());
#else
  const auto inside = hn::FirstN(tag, many.size() - at);
  const auto block = hn::IfThenElse(inside, hn::MaskedLoad(inside, tag, many.data() + at), hn::Set(tag, kNoId));
#endif
  for (; next != end; ++next) take(block);
  return count;
}

constexpr Comparisons kComparisons = {Compare<Keep::kNothing>, Compare<Keep::kShared>, Compare<Keep::kOthers>};

}  // namespace tarski::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tarski::kernels {
namespace {

using HWY_NAMESPACE::kNothing;
using HWY_NAMESPACE::kOthers;
using HWY_NAMESPACE::kShared;

// Highway's own dispatch needs its shared library, which spends 10 ms calibrating a timer whenever a program starts.
const auto& Best() {
#if HWY_TARGETS & HWY_AVX3
  if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw")) {
    return N_AVX3::kComparisons;
  }
#endif
#if HWY_TARGETS & HWY_AVX2
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2")) return N_AVX2::kComparisons;
#endif
  return HWY_STATIC_DISPATCH(kComparisons);
}

bool Lopsided(Ids few, Ids many) { return many.size() / 256 > few.size(); }

/// Calls visit(id, whether `many` has it) for each of `few`.
template <typename Visit>
void Gallop(Ids few, Ids many, Visit visit) {
  const Id* at = many.data();
  const Id* const end = at + many.size();
  for (const Id id : few) {
    size_t stride = 16;
    for (; stride < static_cast<size_t>(end - at) && at[stride] < id; stride *= 2) at += stride;
    at = std::lower_bound(at, at + std::min<size_t>(stride, end - at), id);
    visit(id, at != end && *at == id);
  }
}

template <bool kMarked, bool kWrite>
size_t Sift(Ids row, const Marks& marks, Id* out) {
  const std::span<const uint64_t> words = marks.words();
  size_t count = 0;
  for (const Id id : row) {
    const uint64_t word = id / 64 < words.size() ? words[id / 64] : 0;
    if constexpr (kWrite) out[count] = id;
    count += (kMarked ? word : ~word) >> (id % 64) & 1;
  }
  return count;
}

}  // namespace

size_t Intersect(Ids a, Ids b, Id* out) {
  if (a.size() > b.size()) std::swap(a, b);
  if (a.empty()) return 0;
  if (!Lopsided(a, b)) return Best()[kShared](a, b, out);
  size_t count = 0;
  Gallop(a, b, [&](Id id, bool shared) {
    if (shared) out[count++] = id;
  });
  return count;
}

size_t IntersectCount(Ids a, Ids b) {
  if (a.size() > b.size()) std::swap(a, b);
  if (a.empty()) return 0;
  if (!Lopsided(a, b)) return Best()[kNothing](a, b, nullptr);
  size_t count = 0;
  Gallop(a, b, [&](Id, bool shared) { count += shared ? 1 : 0; });
  return count;
}

size_t Subtract(Ids a, Ids b, Id* out) {
  if (a.empty()) return 0;
  if (!Lopsided(a, b)) return Best()[kOthers](a, b, out);
  size_t count = 0;
  Gallop(a, b, [&](Id id, bool shared) {
    if (!shared) out[count++] = id;
  });
  return count;
}

size_t KeepMarked(Ids row, const Marks& marks, Id* out) { return Sift<true, true>(row, marks, out); }
size_t KeepUnmarked(Ids row, const Marks& marks, Id* out) { return Sift<false, true>(row, marks, out); }
size_t CountMarked(Ids row, const Marks& marks) { return Sift<true, false>(row, marks, nullptr); }

}  // namespace tarski::kernels
#endif
