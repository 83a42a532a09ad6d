// The kernels alone, on one thread, without storage or the translator.

#include <benchmark/benchmark.h>

#include <random>

#include "algebra/kernels/intersect.h"
#include "algebra/kernels/kernels.h"
#include "tests/kernels/memory_snapshot.h"

namespace tarski::kernels {
namespace {

/// Ten pairs for each id, with a power-law degree.
std::vector<Pair> Skewed(Id size) {
  std::mt19937_64 random(1);
  const auto draw = [&] {
    const double uniform = std::generate_canonical<double, 53>(random);
    return static_cast<Id>(static_cast<uint64_t>(size * uniform * uniform) * 7'368'787 % size);
  };
  std::vector<Pair> pairs(size_t{size} * 10);
  for (Pair& pair : pairs) pair = {draw(), draw()};
  return pairs;
}

/// Times a query over a stored graph of `state.range(0)` ids. Each iteration starts afresh, as a request does.
void Measure(benchmark::State& state, const std::function<uint64_t(const Context&, const RelationPtr&)>& query) {
  MemorySnapshot snapshot(state.range(0));
  const StoredPairs stored = snapshot.Store(Skewed(state.range(0)));
  for ([[maybe_unused]] auto iteration : state) {
    Values values(snapshot);
    Budget budget;
    const Context context{snapshot, values, budget};
    state.counters["answer"] = static_cast<double>(query(context, Stored(context, stored, false)));
  }
}

uint64_t CountAll(const RelationPtr& relation) {
  const std::unique_ptr<Cursor> cursor = relation->Open();
  uint64_t count = 0;
  for (const Id left : relation->Lefts()) count += cursor->Count(left);
  return count;
}

void ClosureFromOne(benchmark::State& state) {
  Measure(state, [](auto& context, auto& r) { return Repeat(context, r, 1, std::nullopt)->Open()->Count(0); });
}
void OpenClosure(benchmark::State& state) {
  Measure(state, [](auto& context, auto& r) { return CountAll(Repeat(context, r, 1, std::nullopt)); });
}
void TwoHops(benchmark::State& state) {
  Measure(state, [](auto& context, auto& r) { return CountAll(Compose(context, {r, r})); });
}
void MaskedTwoHops(benchmark::State& state) {
  Measure(state, [](auto& context, auto& r) { return CountAll(Inter(context, {r, Compose(context, {r, r})})); });
}
void OneWayPairs(benchmark::State& state) {
  Measure(state, [](auto& context, auto& r) { return CountAll(Diff(context, r, r->Inverse())); });
}

void IntersectRows(benchmark::State& state) {
  std::mt19937 random(2);
  std::vector<std::vector<Id>> rows(512);
  for (size_t index = 0; index < rows.size(); ++index) {
    const Id size = state.range(index % 2);
    const Id gap = 8 * state.range(1) / size;
    for (Id id = 0; rows[index].size() < size;) rows[index].push_back(id += 1 + random() % gap);
  }
  size_t at = 0;
  for ([[maybe_unused]] auto iteration : state) {
    benchmark::DoNotOptimize(IntersectCount(rows[at], rows[at + 1]));
    at = (at + 2) % rows.size();
  }
}

BENCHMARK(ClosureFromOne)->Arg(100'000)->Arg(1'000'000)->Unit(benchmark::kMillisecond);
BENCHMARK(OpenClosure)->Arg(100'000)->Unit(benchmark::kMillisecond);
BENCHMARK(TwoHops)->Arg(100'000)->Unit(benchmark::kMillisecond);
BENCHMARK(MaskedTwoHops)->Arg(100'000)->Unit(benchmark::kMillisecond);
BENCHMARK(OneWayPairs)->Arg(100'000)->Unit(benchmark::kMillisecond);
BENCHMARK(IntersectRows)->Args({10, 10})->Args({10, 1000})->Args({1000, 1000})->Args({10, 100'000});

}  // namespace
}  // namespace tarski::kernels

BENCHMARK_MAIN();
