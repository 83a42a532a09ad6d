// Inputs large enough for wide steps and shared work. Most would not end if their work were quadratic.

#include <gtest/gtest.h>

#include <numeric>
#include <random>

#include "algebra/kernels/marks.h"
#include "tests/kernels/world.h"

namespace tarski::kernels {
namespace {

constexpr Id kLong = 200'000;

/// From each id to the next, and with `closed` from the last to the first.
std::vector<Pair> Chain(Id size, bool closed = false) {
  std::vector<Pair> pairs;
  for (Id id = 0; id + (closed ? 0 : 1) < size; ++id) pairs.push_back({id, (id + 1) % size});
  return pairs;
}

std::vector<Pair> RandomPairs(Id size, size_t count, uint64_t seed) {
  std::mt19937_64 random(seed);
  std::vector<Pair> pairs(count);
  for (Pair& pair : pairs) pair = {static_cast<Id>(random() % size), static_cast<Id>(random() % size)};
  return pairs;
}

/// As the join operators do it: a cursor for each thread.
uint64_t CountAll(const World& world, const RelationPtr& relation) {
  const std::vector<Id> lefts = relation->Lefts();
  std::atomic<size_t> next{0};
  std::atomic<uint64_t> total{0};
  world.context.InParallel([&](unsigned) {
    const std::unique_ptr<Cursor> cursor = relation->Open();
    for (size_t index = next++; index < lefts.size(); index = next++) total += cursor->Count(lefts[index]);
  });
  return total;
}

/// The ids at one to `most` steps from `start`, by a plain search.
std::vector<Id> Within(Id size, const std::vector<Pair>& pairs, Id start, int most) {
  std::vector<int> depth(size, -1);
  for (int level = 0, found = 1; level < most && found > 0; ++level) {
    found = 0;
    for (const auto [left, right] : pairs) {
      if ((level == 0 ? left == start : depth[left] == level) && depth[right] < 0) depth[right] = found = level + 1;
    }
  }
  std::vector<Id> ids;
  for (Id id = 0; id < size; ++id) {
    if (depth[id] > 0) ids.push_back(id);
  }
  return ids;
}

TEST(Scale, WideSearchesMatchAPlainOne) {
  constexpr Id kSize = 40'000;
  World world(kSize);
  const std::vector<Pair> first = RandomPairs(kSize, 200'000, 1);
  const std::vector<Pair> second = RandomPairs(kSize - 5'000, 100'000, 2);
  std::vector<Pair> both = first;
  both.insert(both.end(), second.begin(), second.end());
  const std::vector<RelationPtr> forms = {world.Store(both), FromPairs(world.context, both),
                                          Union(world.context, {world.Store(first), world.Store(second)})};
  for (const int most : {4, 5, 6, 7, 1000}) {
    const std::vector<Id> expected = Within(kSize, both, 3, most);
    for (const RelationPtr& form : forms) {
      const RelationPtr closure = most == 1000 ? world.Plus(form) : Repeat(world.context, form, 1, most);
      EXPECT_TRUE(Sorted(closure->Open()->Row(3)) == expected) << most;
    }
  }
}

TEST(Scale, OpenClosuresOfChainsAndCyclesAreCounted) {
  World world(kLong);
  const RelationPtr chain = world.Store(Chain(kLong));
  const RelationPtr cycle = world.Store(Chain(kLong, true));
  const uint64_t size = kLong;
  EXPECT_EQ(CountAll(world, world.Plus(chain)), size * (size - 1) / 2);
  EXPECT_EQ(CountAll(world, world.Plus(chain)->Inverse()), size * (size - 1) / 2);
  EXPECT_EQ(CountAll(world, Irreflexive(world.context, world.Plus(cycle))), size * (size - 1));
  EXPECT_EQ(CountAll(world, Irreflexive(world.context, world.Plus(Compose(world.context, {cycle, cycle})))),
            size * (size / 2 - 1));
  EXPECT_EQ(CountAll(world, Inter(world.context, {Identity(world.context), world.Plus(cycle)})), size);
  EXPECT_EQ(CountAll(world, Diff(world.context, world.Plus(chain), chain)), (size - 1) * (size - 2) / 2);
}

TEST(Scale, SharedCountsMatchSingleSearches) {
  constexpr Id kSize = 3'000;
  World world(kSize);
  const RelationPtr r = world.Store(RandomPairs(kSize, 4'000, 3));
  const RelationPtr s = world.Store(RandomPairs(kSize, 2'000, 4));
  const auto make = [&] {
    return Irreflexive(world.context, Compose(world.context, {world.Star(r), s, world.Plus(r)}));
  };
  uint64_t expected = 0;
  for (Id id = 0; id < kSize; ++id) expected += make()->Open()->Row(id).size();
  EXPECT_EQ(CountAll(world, make()), expected);
  world.budget.memory_limit = 1000;
  EXPECT_EQ(CountAll(world, make()), expected);
}

TEST(Scale, LeftValuesOfAClosureAreOneSearch) {
  World world(kLong);
  const RelationPtr reaching =
      LeftId(world.context, Compose(world.context, {world.Plus(world.Store(Chain(kLong))), Filter(world.context, [] {
                                                      return [](Id id) { return id == kLong - 10; };
                                                    })}));
  EXPECT_EQ(reaching->Lefts().size(), kLong - 10);
}

TEST(Scale, ManyQuestionsAboutOneEndShareItsSearch) {
  World world(kLong);
  const std::unique_ptr<Cursor> cursor = world.Plus(world.Store(Chain(kLong)))->Open();
  size_t before = 0;
  for (Id id = 0; id < kLong; ++id) before += cursor->Contains(id, kLong / 2) ? 1 : 0;
  EXPECT_EQ(before, kLong / 2);
}

TEST(Scale, HugePowersEnd) {
  constexpr Id kSize = 20'011;
  World world(kSize);
  const RelationPtr cycle = world.Store(Chain(kSize, true));
  for (const uint64_t steps : {uint64_t{1'000'000}, uint64_t{INT64_MAX}}) {
    const RelationPtr power = Repeat(world.context, cycle, steps, steps);
    EXPECT_EQ(Sorted(power->Open()->Row(5)), std::vector<Id>{static_cast<Id>((5 + steps) % kSize)});
    EXPECT_EQ(CountAll(world, power), kSize);
    EXPECT_TRUE(power->Open()->Contains(7, (7 + steps) % kSize));
  }
}

TEST(Scale, SearchesStopEarly) {
  World world(kLong);
  size_t tested = 0;
  const RelationPtr counted = Filter(world.context, [&] { return [&](Id) { return ++tested > 0; }; });
  const RelationPtr closure = world.Plus(Compose(world.context, {world.Store(Chain(kLong)), counted}));
  EXPECT_GE(closure->Open()->RowUpTo(0, 10).size(), 10U);
  EXPECT_TRUE(closure->Open()->Any(5));
  EXPECT_TRUE(closure->Open()->Contains(20, 30));
  EXPECT_LT(tested, 100U);
}

TEST(Scale, ADeeplySharedExpressionStaysSmall) {
  World world(8);
  RelationPtr doubled = world.Store(Chain(8));
  for (int level = 0; level < 50; ++level) doubled = Compose(world.context, {doubled, doubled});
  EXPECT_EQ(CountAll(world, doubled->Inverse()), 0U);
}

TEST(Budget, StopsASearchInTheMiddle) {
  World world(kLong);
  const RelationPtr stopper = Filter(world.context, [&] {
    return [&](Id id) {
      if (id == 100) world.budget.Stop(Budget::Reason::kDeadline);
      return true;
    };
  });
  const RelationPtr chain = world.Store(Chain(kLong));
  EXPECT_THROW(world.Plus(Compose(world.context, {chain, stopper}))->Open()->Count(0), Error);
  EXPECT_THROW(world.Plus(chain)->Open()->Count(0), Error);
  EXPECT_THROW(FromPairs(world.context, Chain(1000)), Error);
}

TEST(Marks, ComeFromThePoolEmpty) {
  std::vector<Id> ids(1000);
  std::iota(ids.begin(), ids.end(), 70'000);
  Marks().SetAll(ids);
  Marks marks;
  EXPECT_TRUE(marks.Set(80'000));
  EXPECT_FALSE(marks.Set(80'000));
  EXPECT_FALSE(marks.Test(kNoId));
  std::vector<Id> members;
  marks.List(members);
  EXPECT_EQ(members, std::vector<Id>{80'000});
}

TEST(LinkEnds, GiveEachBarePairOneLink) {
  MemorySnapshot snapshot(3);
  const Id first = snapshot.Intern(Value::OfLink({"e", 0, 1, 1}));
  const Id twin = snapshot.Intern(Value::OfLink({"e", 0, 1, 2}));
  Values values(snapshot);
  Budget budget;
  const Context context{snapshot, values, budget};
  const auto store = [&](std::vector<Pair> pairs) { return Stored(context, snapshot.Store(std::move(pairs)), false); };
  const auto ends = [&](Direction end) {
    return LinkEnds(context, "e", store({{0, 1}, {0, 2}}), store({{first, 0}, {twin, 0}}),
                    store({{first, 1}, {twin, 1}}), end);
  };
  const RelationPtr sources = ends(Direction::kForward);
  const RelationPtr targets = ends(Direction::kInverse);
  const std::vector<Id> links = Sorted(sources->Lefts());
  const Id bare = values.Intern(Value::OfLink({"e", 0, 2, 0}));
  EXPECT_EQ(links, (std::vector{first, twin, bare}));
  EXPECT_EQ(Sorted(targets->Lefts()), links);
  EXPECT_EQ(sources->Inverse()->Open()->Count(0), 3U);
  EXPECT_EQ(Sorted(targets->Inverse()->Open()->Row(2)), std::vector{bare});
  EXPECT_EQ(Sorted(targets->Open()->Row(twin)), std::vector<Id>{1});
  EXPECT_TRUE(sources->Open()->Contains(bare, 0));
  for (const Link& absent : {Link{"e", 0, 1, 0}, Link{"e", 1, 2, 0}, Link{"f", 0, 2, 0}, Link{"e", 0, 2, 9}}) {
    EXPECT_FALSE(sources->Open()->Any(values.Intern(Value::OfLink(absent))));
  }
}

}  // namespace
}  // namespace tarski::kernels
