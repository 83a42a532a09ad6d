#include <gtest/gtest.h>

#include <random>
#include <thread>

#include "tests/paths/brute_force.h"

namespace tarski::paths {
namespace {

using Kind = PathPattern::Kind;

constexpr size_t kLongestWalk = 4;
constexpr uint32_t kSummaryKinds = 11;

/// TARSKI_PATH_CASES asks for a longer run.
uint32_t Cases() {
  const char* asked = std::getenv("TARSKI_PATH_CASES");
  return asked != nullptr ? std::stoul(asked) : 1500;
}

class Draw {
 public:
  explicit Draw(uint32_t seed) : random_(seed) {}

  uint32_t Below(uint32_t limit) { return random_() % limit; }

  TestGraph Graph() {
    // Halves and small integers add and multiply exactly in any order.
    const std::vector<std::vector<double>> palettes{{1, 2, 3, 5}, {0, 1, 2}, {0.25, 0.5, 1}, {-2, -0.5, 0, 1, 2, 3}};
    const std::vector<double>& palette = palettes[Below(4)];
    const bool flawed = Below(4) == 0;
    TestGraph graph{.nodes = 2 + Below(4)};
    for (Id node = 0; node < graph.nodes; ++node) {
      if (Below(3) != 0) graph.open.insert(node);
    }
    for (uint32_t count = 2 + Below(6); count > 0; --count) {
      TestLink link{Below(4) == 0 ? 1 : 0, Below(graph.nodes), Below(graph.nodes), true};
      for (Id tag = 0; tag < 3; ++tag) {
        if (Below(2) == 0) link.tags.push_back(tag);
      }
      link.weights = {Value::Float(palette[Below(palette.size())])};
      if (flawed && Below(8) == 0) link.weights.push_back(Value::Int(7));
      if (flawed && Below(8) == 0) link.weights = {Value::String("heavy")};
      if (flawed && Below(4) == 0) link = {link.edge, link.source, link.target};
      const auto clashes = [&](const TestLink& other) {
        return other.edge == link.edge && other.source == link.source && other.target == link.target &&
               !(other.stored && link.stored);
      };
      if (std::none_of(graph.links.begin(), graph.links.end(), clashes)) graph.links.push_back(link);
    }
    return graph;
  }

  PathQuery Query() {
    variables_ = 0;
    labelled_ = Below(2) == 0;
    PathQuery query{Pattern(3), static_cast<Restriction>(Below(4))};
    query.label_count = variables_;
    for (uint32_t count = Below(4); count > 0; --count) {
      query.summaries.push_back(Yield(static_cast<SummaryKind>(Below(kSummaryKinds))));
    }
    return query;
  }

 private:
  PathPattern Pattern(int depth) {
    const uint32_t choice = depth == 0 ? 0 : Below(depth == 3 ? 6 : 9);
    if (choice == 1 || choice == 2) {
      PathPattern first = Pattern(depth - 1);
      return (choice == 1 ? Then : Either)(std::move(first), Pattern(depth - 1));
    }
    if (choice >= 3 && choice <= 5) {
      const uint64_t least = Below(5) / 2;
      const uint64_t more = Below(8) == 0 ? 100 : Below(3);
      return Repeat(Pattern(depth - 1), least, choice == 3 ? std::optional(least + more) : std::nullopt);
    }
    if (Below(8) == 0) return IsOpen();
    PathPattern step = Step(Below(4) == 0 ? 1 : 0);
    step.step.inverse = Below(3) == 0;
    while (labelled_ && Below(2) == 0) {
      LabelTest& test = step.step.labels.emplace_back(LabelTest{kTag});
      if (const uint32_t form = Below(6); form == 0) {
        test.constant = Value::Int(Below(3));
      } else if (form > 1) {
        test.variable = std::min(Below(2), variables_);
        variables_ = std::max(variables_, *test.variable + 1);
      }
    }
    return step;
  }

  std::mt19937 random_;
  uint32_t variables_ = 0;
  bool labelled_ = false;
};

uint64_t MostSteps(const PathPattern& pattern) {
  uint64_t most = pattern.kind == Kind::kStep && !pattern.step.is_class ? 1 : 0;
  for (const PathPattern& part : pattern.parts) {
    most = pattern.kind == Kind::kAlternative ? std::max(most, MostSteps(part)) : most + MostSteps(part);
  }
  return pattern.kind == Kind::kRepeat ? most * pattern.most.value_or(1000) : most;
}

void ExpectSummary(const Summary& summary, const std::vector<const TestPath*>& paths, const Cell& cell) {
  SCOPED_TRACE("summary " + std::to_string(static_cast<int>(summary.kind)));
  const auto weighed = [](const TestPath* path) { return HasWeights(*path); };
  if (!summary.weight_name.empty() && !std::all_of(paths.begin(), paths.end(), weighed)) {
    EXPECT_NE(cell.error.find("exactly one numeric w"), std::string::npos) << cell.error;
    return;
  }
  ASSERT_EQ(cell.error, "");
  const std::optional<double> expected = ValueOfPaths(summary, paths);
  if (summary.kind != SummaryKind::kShortest && summary.kind != SummaryKind::kShortestWeighted) {
    EXPECT_EQ(Spell(cell.value), Spell(expected ? Value::Float(*expected) : Value()));
    return;
  }
  std::vector<Id> nodes;
  for (const Value& node : cell.value.items()) nodes.push_back(static_cast<Id>(node.integer()));
  EXPECT_TRUE(std::any_of(paths.begin(), paths.end(), [&](const TestPath* path) {
    return path->nodes == nodes && ValueOfPath(summary, *path) == expected;
  })) << Spell(cell.value);
}

/// The matching paths of a query, by start, end and labels, found by listing every path.
class BruteForce {
 public:
  BruteForce(const TestGraph& graph, const PathQuery& query, Direction direction) : query_(query) {
    for (Id start = 0; start < graph.nodes; ++start) {
      TestPath path{{start}};
      ListPaths(graph, query.restriction, std::min<uint64_t>(MostSteps(query.pattern), 8), path, paths_);
    }
    std::vector<std::vector<Id>> choices{{}};
    for (uint32_t variable = 0; variable < query.label_count; ++variable) {
      std::set<Id> domain;
      AddDomain(graph, query.pattern, variable, domain);
      for (const std::vector<Id>& choice : std::exchange(choices, {})) {
        for (const Id value : domain) choices.emplace_back(choice).push_back(value);
      }
    }
    for (const TestPath& path : paths_) {
      std::pair ends(path.nodes.front(), path.nodes.back());
      if (direction == Direction::kInverse) std::swap(ends.first, ends.second);
      for (std::vector<Id> key : choices) {
        if (!Matcher{graph, path, key}.Matches(query.pattern)) continue;
        key.insert(key.begin(), ends.second);
        matches[ends.first][key].push_back(&path);
      }
    }
  }

  /// `asked` is the end and the labels, each perhaps free.
  void Expect(const Table& table, Id start, const std::vector<Id>& asked, size_t most) {
    size_t expected = 0;
    for (const auto& [key, paths] : matches[start]) {
      if (!std::equal(key.begin(), key.end(), asked.begin(), [](Id a, Id b) { return b == kNoId || a == b; })) continue;
      ++expected;
    }
    ASSERT_LE(table.size(), expected);
    ASSERT_GE(table.size(), std::min(expected, most));
    for (const auto& [key, cells] : table) {
      ASSERT_TRUE(matches[start].contains(key));
      ASSERT_TRUE(std::equal(key.begin(), key.end(), asked.begin(), [](Id a, Id b) { return b == kNoId || a == b; }));
      for (size_t i = 0; i < cells.size(); ++i) ExpectSummary(query_.summaries[i], matches[start][key], cells[i]);
    }
  }

  std::map<Id, std::map<std::vector<Id>, std::vector<const TestPath*>>> matches;

 private:
  const PathQuery& query_;
  std::vector<TestPath> paths_;
};

void ExpectTrace(PathSearch& search, Id start, const std::vector<Id>& key, const std::vector<const TestPath*>& paths) {
  std::set<std::tuple<Id, bool, Id>> expected;
  std::set<std::tuple<Id, bool, Id>> traced;
  for (const TestPath* path : paths) {
    for (const TestLink* link : path->links) expected.emplace(link->source, link->edge == 0, link->target);
  }
  search.Trace(start, Ids(key).first(1), Ids(key).subspan(1),
               [&](Id from, const std::string& edge, Id to) { traced.emplace(from, edge == "r", to); });
  EXPECT_EQ(traced, expected);
}

TEST(RandomPaths, AgreeWithListingEveryPath) {
  size_t answers = 0;
  for (uint32_t seed = 0; seed < Cases() && !HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Draw draw(seed);
    const TestGraph graph = draw.Graph();
    PathQuery query = draw.Query();
    while (query.restriction == Restriction::kWalk && MostSteps(query.pattern) > kLongestWalk) query = draw.Query();
    const auto direction = static_cast<Direction>(draw.Below(2));
    const LoadedGraph loaded(graph, draw.Below(4) == 0);
    const std::unique_ptr<PathSearch> search = loaded.Open(query, direction);
    BruteForce model(graph, query, direction);
    for (Id start = 0; start < graph.nodes; ++start) {
      const auto check = [&](const std::vector<Id>& asked, size_t most) {
        model.Expect(loaded.Ask(*search, start, asked[0], Ids(asked).subspan(1), most), start, asked, most);
      };
      std::vector<Id> asked(query.label_count + 1, kNoId);
      check(asked, 1 + draw.Below(3));
      check(asked, SIZE_MAX);
      for (asked[0] = 0; asked[0] < graph.nodes; ++asked[0]) check(asked, SIZE_MAX);
      for (const auto& [key, paths] : model.matches[start]) {
        ++answers;
        if (draw.Below(3) != 0) continue;
        ExpectTrace(*search, start, key, paths);
        asked = key;
        asked[draw.Below(asked.size())] = kNoId;
        check(asked, SIZE_MAX);
      }
    }
  }
  EXPECT_GT(answers, Cases());
}

/// Bounds the open repeats. False where repeats nest, which would make the bounded automaton too large.
bool Bound(PathPattern& pattern, uint64_t most, bool inside = false) {
  const bool repeat = pattern.kind == Kind::kRepeat;
  if (repeat && (inside || pattern.most > 8)) return false;
  if (repeat && !pattern.most) pattern.most = most;
  return std::all_of(pattern.parts.begin(), pattern.parts.end(),
                     [&](PathPattern& part) { return Bound(part, most, inside || repeat); });
}

TEST(RandomPaths, OpenRepeatsAreTheLimitOfBoundedOnes) {
  size_t unbounded = 0;
  for (uint32_t seed = 0; seed < Cases() && !HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Draw draw(seed);
    const TestGraph graph = draw.Graph();
    PathQuery open = draw.Query();
    open.restriction = Restriction::kWalk;
    // All but the witnesses, which may differ, and sum(product), whose terms may cancel.
    constexpr std::array<uint32_t, 8> kKinds{0, 1, 2, 3, 4, 5, 6, 8};
    open.summaries.resize(std::min<size_t>(open.summaries.size(), 1));
    for (Summary& summary : open.summaries) summary = Yield(static_cast<SummaryKind>(kKinds[draw.Below(8)]));
    PathQuery near = open;
    PathQuery far = open;
    if (!Bound(near.pattern, 20) || !Bound(far.pattern, 44)) continue;
    const LoadedGraph loaded(graph);
    const std::vector<Id> labels(open.label_count, kNoId);
    const Id start = draw.Below(graph.nodes);
    const auto ask = [&](const PathQuery& query) { return loaded.Ask(*loaded.Open(query), start, kNoId, labels); };
    const Table limit = ask(open);
    const Table first = ask(near);
    const Table second = ask(far);
    ASSERT_EQ(limit.size(), second.size());
    for (const auto& [key, cells] : limit) {
      ASSERT_TRUE(first.contains(key) && second.contains(key));
      if (cells.empty()) continue;
      const Cell& a = first.at(key)[0];
      const Cell& b = second.at(key)[0];
      if (b.error.find("exactly one") != std::string::npos) {
        EXPECT_NE(cells[0].error.find("exactly one"), std::string::npos);
      } else if (a.value == b.value && b.error.empty()) {
        EXPECT_EQ(cells[0].error + Spell(cells[0].value), Spell(b.value));
      } else {
        EXPECT_NE(cells[0].error.find("cycle"), std::string::npos) << Spell(cells[0].value);
        ++unbounded;
      }
    }
  }
  EXPECT_GT(unbounded, 0);
}

TestLink Weighing(Id source, Id target, Value weight) { return {0, source, target, true, {0}, {std::move(weight)}}; }

TestGraph Ring(Id nodes) {
  TestGraph graph{.nodes = nodes};
  for (Id node = 0; node < nodes; ++node) graph.links.push_back({0, node, (node + 1) % nodes});
  return graph;
}

Cell SummaryTo(const TestGraph& graph, const PathQuery& query, Id end) {
  const LoadedGraph loaded(graph);
  return loaded.Ask(*loaded.Open(query), 0, end).at({end}).at(0);
}

TEST(Paths, AnExactCountSkipsWholePeriods) {
  const LoadedGraph loaded(
      {3, {Weighing(0, 1, Value::Int(1)), Weighing(1, 2, Value::Int(1)), Weighing(2, 0, Value::Int(1))}});
  const uint64_t rounds = 1'000'000'000'000'000;
  const PathQuery query{Repeat(Step(0, false, {{kTag, std::nullopt, 0}}), rounds, rounds), Restriction::kWalk, 1};
  const Table table = loaded.Ask(*loaded.Open(query), 0, kNoId, std::vector{kNoId});
  ASSERT_EQ(table.size(), 1);
  EXPECT_EQ(table.begin()->first, (std::vector<Id>{rounds % 3, 0}));
}

TEST(Paths, AHugeBoundCostsNothing) {
  const uint64_t rounds = 1'000'000'000'000'000;
  const PathPattern many = Repeat(Step(0), 1, rounds);
  EXPECT_EQ(SummaryTo(Ring(50), {many, Restriction::kWalk, 0, {Yield(SummaryKind::kMinLength)}}, 0).value,
            Value::Int(50));
  EXPECT_EQ(SummaryTo(Ring(50), {many, Restriction::kTrail, 0, {Yield(SummaryKind::kCount)}}, 7).value, Value::Int(1));
  const LoadedGraph loaded(Ring(50));
  const PathQuery exact{Repeat(Step(0), rounds, rounds), Restriction::kAcyclic};
  EXPECT_TRUE(loaded.Ask(*loaded.Open(exact), 0).empty());
}

TEST(Paths, LongPathsNeedNoStack) {
  const LoadedGraph loaded(Ring(200'000));
  for (const Restriction restriction : {Restriction::kWalk, Restriction::kSimple, Restriction::kTrail}) {
    const PathQuery query{
        Repeat(Step(0), 1), restriction, 0, {Yield(SummaryKind::kShortest), Yield(SummaryKind::kCount)}};
    const std::vector<Cell> cells = loaded.Ask(*loaded.Open(query), 0, 0).at({0});
    EXPECT_EQ(cells[0].value.items().size(), 200'001);
    EXPECT_EQ(cells[1].value, restriction == Restriction::kWalk ? Value() : Value::Int(1));
  }
}

/// Node 0 hangs by one link from a clique, which has more trails than could be listed.
TestGraph Lollipop() {
  TestGraph graph{30, {{0, 0, 1}}};
  for (Id a = 1; a < graph.nodes; ++a) {
    for (Id b = a + 1; b < graph.nodes; ++b) graph.links.push_back({0, a, b});
  }
  return graph;
}

TEST(Paths, ARestrictionListsNoPathsWhereALookAheadSettlesIt) {
  const LoadedGraph loaded(Lollipop());
  const PathQuery query{
      Repeat(Either(Step(0), Step(0, true)), 1), Restriction::kTrail, 0, {Yield(SummaryKind::kMinLength)}};
  const std::unique_ptr<PathSearch> search = loaded.Open(query);
  EXPECT_EQ(loaded.Ask(*search, 0).size(), 29);
  EXPECT_EQ(loaded.Ask(*search, 1).at({1})[0].value, Value::Int(3));
}

TEST(Paths, RestrictedPathsOfAnAcyclicGraphAreCountedWithoutListing) {
  const PathQuery query{Repeat(Step(0), 1), Restriction::kAcyclic, 0, {Yield(SummaryKind::kCount)}};
  EXPECT_EQ(SummaryTo(Lollipop(), query, 29).value, Value::Int(1 << 27));
}

TEST(Paths, AStoppedBudgetEndsASearchThatExplodes) {
  LoadedGraph loaded(Lollipop());
  const PathQuery query{
      Repeat(Either(Step(0), Step(0, true)), 1), Restriction::kAcyclic, 0, {Yield(SummaryKind::kCount)}};
  const std::unique_ptr<PathSearch> search = loaded.Open(query);
  const std::jthread clock([&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
    loaded.budget.Stop(Budget::Reason::kDeadline);
  });
  EXPECT_THROW(loaded.Ask(*search, 0), Error);
}

TEST(Paths, ErrorsNameTheirCause) {
  const PathQuery cheapest{Repeat(Step(0), 1), Restriction::kWalk, 0, {Yield(SummaryKind::kMinSum)}};
  const Value one = Value::Int(1);
  const TestGraph loop{4,
                       {Weighing(0, 1, one), Weighing(1, 2, one), Weighing(2, 1, one), Weighing(2, 2, Value::Int(-1)),
                        Weighing(2, 3, one)}};
  EXPECT_NE(SummaryTo(loop, cheapest, 3).error.find("cycle through 2 "), std::string::npos);
  const TestGraph text{3, {Weighing(0, 1, one), Weighing(1, 2, Value::String("far"))}};
  EXPECT_EQ(SummaryTo(text, cheapest, 1).value, one);
  EXPECT_NE(SummaryTo(text, cheapest, 2).error.find("r#2 from 1 to 2 has 'far'"), std::string::npos);
}

TEST(Paths, IntegersAreExactUpToOverflow) {
  const PathQuery cheapest{Repeat(Step(0), 1), Restriction::kWalk, 0, {Yield(SummaryKind::kMinSum)}};
  const Value one = Value::Int(1);
  const TestGraph graph{
      4, {Weighing(0, 1, Value::Int(INT64_MAX - 1)), Weighing(1, 2, one), Weighing(2, 3, one), Weighing(2, 1, one)}};
  EXPECT_EQ(SummaryTo(graph, cheapest, 1).value, Value::Int(INT64_MAX - 1));
  EXPECT_EQ(SummaryTo(graph, cheapest, 2).value, Value::Int(INT64_MAX));
  EXPECT_NE(SummaryTo(graph, cheapest, 3).error.find("overflow"), std::string::npos);
}

}  // namespace
}  // namespace tarski::paths
