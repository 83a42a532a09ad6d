#include "algebra/classic/loop.h"

#include <algorithm>

#include "algebra/changes.h"
#include "algebra/classic/listing.h"
#include "algebra/kernels/kernels.h"

namespace tarski::classic {
namespace {

using Body = std::function<RelationPtr(Pair)>;

/// Hands out the pairs, one at a time, to the workers that take part.
class Turns {
 public:
  Turns(const Context& context, std::span<const Pair> pairs) : context_(context), pairs_(pairs) {}

  /// Gives what `work` made on each worker that took part.
  std::vector<RelationPtr> Share(const std::function<RelationPtr()>& work) {
    std::vector<RelationPtr> parts(context_.threads());
    context_.InParallel([&](unsigned worker) {
      try {
        parts[worker] = work();
      } catch (...) {
        Stop();
        throw;
      }
    });
    std::erase(parts, nullptr);
    return parts;
  }

  /// Null when none is left.
  const Pair* Next() {
    context_.budget.Check();
    const size_t turn = next_.fetch_add(1, std::memory_order_relaxed);
    return turn < pairs_.size() ? &pairs_[turn] : nullptr;
  }
  void Stop() { next_.store(pairs_.size(), std::memory_order_relaxed); }

 private:
  const Context& context_;
  std::span<const Pair> pairs_;
  std::atomic<size_t> next_{0};
};

RelationPtr Unite(const Context& context, std::span<const Pair> pairs, const Body& body) {
  Turns turns(context, pairs);
  return kernels::Union(context, turns.Share([&] {
    // Repeats are dropped whenever the list has doubled, so that it stays in proportion to the union.
    size_t room = size_t{1} << 16;
    std::vector<Pair> found;
    while (const Pair* pair = turns.Next()) {
      const std::vector<Pair> more = PairsOf(context, *body(*pair));
      found.insert(found.end(), more.begin(), more.end());
      if (found.size() < room) continue;
      found = PairsOf(context, *kernels::FromPairs(context, std::move(found)));
      room = std::max(room, 2 * found.size());
    }
    return kernels::FromPairs(context, std::move(found));
  }));
}

/// The other results are only asked about the pairs that are still in, and never built.
RelationPtr Intersect(const Context& context, const Relation& first, std::span<const Pair> pairs, const Body& body) {
  const std::vector<Pair> candidates = PairsOf(context, first);
  Turns turns(context, pairs);
  return kernels::Inter(context, turns.Share([&] {
    std::vector<Pair> kept = candidates;
    while (const Pair* pair = kept.empty() ? nullptr : turns.Next()) {
      const RelationPtr result = body(*pair);
      const auto cursor = result->Open();
      std::erase_if(kept, [&](Pair candidate) {
        context.budget.Check();
        return !cursor->Contains(candidate.left, candidate.right);
      });
    }
    turns.Stop();
    return kernels::FromPairs(context, std::move(kept));
  }));
}

}  // namespace

RelationPtr ForEachPair(const Context& context, Fold fold, const Relation& domain, const Body& body) {
  std::vector<Pair> pairs = PairsOf(context, domain);
  if (fold == Fold::kUnion || pairs.empty()) return Unite(context, pairs, body);
  if (fold == Fold::kDiff) {
    std::iter_swap(pairs.begin(), std::min_element(pairs.begin(), pairs.end(),
                                                   [&](Pair a, Pair b) { return PrecedesByValue(context, a, b); }));
  }
  const RelationPtr first = body(pairs.front());
  const auto rest = std::span(pairs).subspan(1);
  return fold == Fold::kInter ? Intersect(context, *first, rest, body)
                              : kernels::Diff(context, first, Unite(context, rest, body));
}

}  // namespace tarski::classic
