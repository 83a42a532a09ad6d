// Random expressions against sets of pairs, and the laws of relation algebra. RC_PARAMS sets the seed and the count.

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <climits>
#include <numeric>
#include <random>

#include "algebra/flat_rows.h"
#include "algebra/kernels/intersect.h"
#include "tests/kernels/matrix.h"
#include "tests/kernels/world.h"

namespace tarski::kernels {
namespace {

/// An expression as kernels, as its meaning, and as text for a failure's message.
struct Term {
  RelationPtr relation;
  std::function<Matrix()> meaning;
  std::string text;
};

class Generator {
 public:
  Generator(World& world, Id size, uint64_t seed)
      : world_(world), context_(world.context), size_(size), random_(seed) {}

  Id Below(Id bound) { return random_() % bound; }

  std::vector<Pair> Pairs() {
    std::vector<Pair> pairs(Below(size_ * (Below(2) + 1) + 1));
    const Id kind = Below(4);
    for (Pair& pair : pairs) {
      pair = {Below(size_), Below(size_)};
      if (kind == 0) pair.right = (pair.left + 1 + Below(3)) % size_;
      if (kind == 1 && pair.left > pair.right) std::swap(pair.left, pair.right);
    }
    return pairs;
  }

  /// From now on some leaves read this table.
  void UseTable(std::shared_ptr<std::vector<Pair>> table) { table_ = std::move(table); }

  Term Make(int depth) {
    if (depth == 0) return Leaf();
    const Term a = Make(depth - 1);
    switch (Below(14)) {
      case 0:
        return {a.relation->Inverse(), [a] { return a.meaning().Inverse(); }, "inv(" + a.text + ")"};
      case 1:
        return {LeftId(context_, a.relation), [a] { return a.meaning().LeftId(); }, "lid(" + a.text + ")"};
      case 2:
        return {Irreflexive(context_, a.relation), [a, n = size_] { return a.meaning() - Matrix::Unit(n); },
                "irr(" + a.text + ")"};
      case 3:
      case 4:
      case 5:
        return Repetition(a);
      case 6:
        return a.relation->traits().changing ? a : Extremes(a);
      case 7:
        return a.relation->traits().changing || !a.relation->traits().bounded ? a : HubsOf(a);
      default:
        return Combination(a, Make(static_cast<int>(Below(depth))));
    }
  }

 private:
  Term Leaf() {
    const Id size = size_;
    if (table_ && Below(3) == 0) {
      return {std::make_shared<Table>(table_), [size, table = table_] { return Matrix(size, *table); }, "table"};
    }
    const Id kind = Below(12);
    if (kind == 0) return {Identity(context_), [size] { return Matrix::Unit(size); }, "id"};
    const auto passes = [modulus = 2 + Below(4)](Id id) { return id % modulus != 1; };
    if (kind == 1) {
      return {Filter(context_, [passes] { return passes; }), [=] { return Matrix::Diagonal(size, passes); }, "filter"};
    }
    std::vector<Pair> pairs = Pairs();
    std::vector<Id> ids;
    if (kind < 4) {
      for (Pair& pair : pairs) ids.push_back(pair.right = pair.left);
    }
    if (kind == 4) {
      ids = {Below(size), Below(size)};
      const auto other = [ids](Id id) { return id != ids[0] && id != ids[1]; };
      return {Diff(context_, Identity(context_), FromIds(context_, ids)), [=] { return Matrix::Diagonal(size, other); },
              "all but two"};
    }
    const auto meaning = [=] { return Matrix(size, pairs); };
    if (kind == 2) return {FromIds(context_, ids), meaning, "ids"};
    if (kind == 3) return {Stored(context_, world_.snapshot.Store(pairs), true), meaning, "class"};
    if (kind < 7) return {FromPairs(context_, pairs), meaning, "pairs"};
    return {world_.Store(pairs), meaning, "stored"};
  }

  Term Repetition(const Term& a) {
    const std::array<uint64_t, 8> leasts = {0, 0, 1, 1, 1, 2, 3, size_ < 20 && !table_ ? 1000003U : 18U};
    const uint64_t least = leasts[Below(leasts.size())];
    const std::optional<uint64_t> most = Below(2) == 0 ? std::optional(least + Below(4)) : std::nullopt;
    return {Repeat(context_, a.relation, least, most), [=] { return a.meaning().Repeat(least, most); },
            "(" + a.text + "){" + std::to_string(least) + "," + (most ? std::to_string(*most) : "") + "}"};
  }

  Term Extremes(const Term& a) {
    const Id size = size_;
    const std::vector<Pair> keys = Pairs();
    const bool greatest = Below(2) == 0;
    const auto meaning = [=] {
      std::vector<int> ranks(size, INT_MAX);
      for (const auto [id, key] : keys) ranks[id] = std::min(ranks[id], (greatest ? -1 : 1) * static_cast<int>(key));
      const Matrix whole = a.meaning();
      std::vector<Pair> pairs;
      for (Id id = 0; id < size; ++id) {
        const std::vector<Id> row = whole.Row(id);
        if (!row.empty()) pairs.push_back({id, std::ranges::min(row, {}, [&](Id right) { return ranks[right]; })});
      }
      return Matrix(size, pairs);
    };
    return {Extreme(context_, a.relation, world_.Store(keys), greatest), meaning, "extreme(" + a.text + ")"};
  }

  Term HubsOf(const Term& a) {
    const auto meaning = [a, size = size_] {
      const Matrix closure = a.meaning().Repeat(1, std::nullopt);
      const Matrix mutual = closure & closure.Inverse();
      std::vector<Pair> pairs;
      for (Id id = 0; id < size; ++id) {
        if (mutual.Has(id, id)) pairs.push_back({id, mutual.Row(id)[0]});
      }
      return Matrix(size, pairs) | Matrix(size, pairs).Inverse();
    };
    return {Hubs(context_, a.relation), meaning, "hubs(" + a.text + ")"};
  }

  Term Combination(Term a, Term b) {
    if (Below(2) == 0) std::swap(a, b);
    const std::vector<RelationPtr> both = {a.relation, b.relation};
    const auto text = [&](const char* sign) { return "(" + a.text + sign + b.text + ")"; };
    switch (Below(7)) {
      case 0:
        return {Inter(context_, both), [=] { return a.meaning() & b.meaning(); }, text(" & ")};
      case 1:
        return {Diff(context_, a.relation, b.relation), [=] { return a.meaning() - b.meaning(); }, text(" - ")};
      case 2:
      case 3:
        return {Union(context_, both), [=] { return a.meaning() | b.meaning(); }, text(" | ")};
      default:
        return {Compose(context_, both), [=] { return a.meaning() * b.meaning(); }, text(" / ")};
    }
  }

  World& world_;
  const Context& context_;
  Id size_;
  std::mt19937_64 random_;
  std::shared_ptr<std::vector<Pair>> table_;
};

void CheckLefts(const Relation& relation, const Matrix& expected) {
  const std::vector<Id> lefts = Sorted(relation.Lefts());
  RC_ASSERT(std::adjacent_find(lefts.begin(), lefts.end()) == lefts.end());
  std::vector<Id> exact;
  for (Id id = 0; id < expected.size(); ++id) {
    if (!expected.Row(id).empty()) exact.push_back(id);
  }
  RC_ASSERT(std::includes(lefts.begin(), lefts.end(), exact.begin(), exact.end()));
  if (relation.traits().identity) RC_ASSERT(lefts == exact);
}

void CheckManyAtOnce(Cursor& cursor, Ids lefts, const Matrix& expected) {
  std::vector<uint64_t> counts(lefts.size(), 99);
  cursor.Counts(lefts, counts.data());
  std::vector<std::vector<Id>> rows(lefts.size());
  FlatRows flat;
  for (size_t done = 0; done < lefts.size();) {
    const size_t taken = cursor.Rows(lefts.subspan(done), flat);
    RC_ASSERT(taken > 0U);
    RC_ASSERT(std::is_sorted(flat.parents().begin(), flat.parents().end()));
    for (size_t i = 0; i < flat.size(); ++i) rows.at(done + flat.parents()[i]).push_back(flat.values()[i]);
    done += taken;
  }
  for (size_t i = 0; i < lefts.size(); ++i) {
    RC_ASSERT(Sorted(rows[i]) == expected.Row(lefts[i]));
    RC_ASSERT(counts[i] == rows[i].size());
  }
}

/// Asks one cursor a random mixture of questions, so that each finds it in the state that another left.
void CheckCursor(const Relation& relation, Cursor& cursor, const Matrix& expected, Generator& random, Id questions) {
  const Id size = expected.size();
  Id left = 0;
  Id right = 0;
  for (; questions > 0; --questions) {
    if (random.Below(3) != 0) left = random.Below(size);
    if (random.Below(3) != 0) right = random.Below(3) == 0 ? left : random.Below(size);
    const std::vector<Id> row = expected.Row(left);
    if (const Id kind = random.Below(16); kind < 2) {
      const Ids found = cursor.Row(left);
      RC_ASSERT(Sorted(found) == row);
      if (relation.traits().sorted) RC_ASSERT(std::is_sorted(found.begin(), found.end()));
      if (relation.traits().identity) RC_ASSERT(row.empty() || row == std::vector{left});
    } else if (kind < 4) {
      const size_t most = 1 + random.Below(6);
      const std::vector<Id> part = Sorted(cursor.RowUpTo(left, most));
      RC_ASSERT(part.size() >= std::min(most, row.size()));
      RC_ASSERT(std::includes(row.begin(), row.end(), part.begin(), part.end()));
    } else if (kind < 7) {
      RC_ASSERT(cursor.Count(left) == row.size());
    } else if (kind < 10) {
      RC_ASSERT(cursor.Any(left) == !row.empty());
    } else if (kind < 15) {
      RC_ASSERT(cursor.Contains(left, right) == expected.Has(left, right));
    } else {
      std::vector<Id> lefts(random.Below(random.Below(8) == 0 ? 60 : 4));
      std::vector<Pair> spokes;
      spokes.reserve(lefts.size());
      for (Id& id : lefts) spokes.push_back({0, id = random.Below(size)});
      std::vector<Id> image = {7};
      cursor.Image(lefts, image);
      RC_ASSERT(Sorted(image) == (Matrix(size, spokes) * expected).Row(0));
      CheckManyAtOnce(cursor, lefts, expected);
    }
  }
}

Matrix Evaluate(const RelationPtr& relation, Id size) {
  std::vector<Pair> pairs;
  const std::unique_ptr<Cursor> cursor = relation->Open();
  for (Id left = 0; left < size; ++left) {
    for (const Id right : cursor->Row(left)) pairs.push_back({left, right});
  }
  return Matrix(size, pairs);
}

/// Runs a property on random seeds, with a world whose size is in [least, most).
void ForAllWorlds(Id least, Id most, const std::function<void(World&, Generator&, Id size)>& property) {
  EXPECT_TRUE(rc::check([&] {
    const Id size = *rc::gen::inRange(least, most);
    World world(size);
    Generator generator(world, size, *rc::gen::noShrink(rc::gen::resize(100, rc::gen::arbitrary<uint64_t>())));
    property(world, generator, size);
  }));
}

void CheckTerm(World& world, Generator& generator, int depth, Id questions) {
  const Term term = generator.Make(depth);
  RC_LOG() << term.text << "\n";
  const Matrix expected = term.meaning();
  const bool bounded = term.relation->traits().bounded;
  if (bounded && generator.Below(2) == 0) CheckLefts(*term.relation, expected);
  CheckCursor(*term.relation, *term.relation->Open(), expected, generator, questions);
  if (!bounded) return;
  CheckLefts(*term.relation, expected);
  RC_ASSERT(Evaluate(Materialize(world.context, term.relation), expected.size()) == expected);
}

TEST(Properties, SmallRelationsMatchSetsOfPairs) {
  ForAllWorlds(1, 14, [](World& world, Generator& generator, Id) {
    for (int round = 0; round < 20; ++round) CheckTerm(world, generator, 1 + round % 4, 60);
  });
}

// These are asked enough for cursors to turn to their shared indexes half way.
TEST(Properties, LargerRelationsMatchSetsOfPairs) {
  ForAllWorlds(130, Matrix::kMostSize, [](World& world, Generator& generator, Id) {
    CheckTerm(world, generator, 2 + static_cast<int>(generator.Below(2)), 1500);
  });
}

TEST(Properties, NothingIsRememberedOfAChangingTable) {
  ForAllWorlds(2, 14, [](World&, Generator& generator, Id) {
    const auto table = std::make_shared<std::vector<Pair>>();
    generator.UseTable(table);
    for (int terms = 0; terms < 5; ++terms) {
      const Term term = generator.Make(1 + terms % 3);
      RC_LOG() << term.text << "\n";
      const std::unique_ptr<Cursor> cursor = term.relation->Open();
      for (int round = 0; round < 6; ++round) {
        *table = generator.Pairs();
        const Matrix expected = term.meaning();
        CheckCursor(*term.relation, *cursor, expected, generator, 40);
        if (term.relation->traits().bounded) CheckLefts(*term.relation, expected);
      }
    }
  });
}

TEST(Properties, LawsOfRelationAlgebraHold) {
  ForAllWorlds(1, 20, [](World& world, Generator& generator, Id size) {
    const Context& c = world.context;
    const RelationPtr r = generator.Make(1).relation;
    const RelationPtr s = generator.Make(1).relation;
    const RelationPtr t = generator.Make(1).relation;
    const auto same = [&](const RelationPtr& a, const RelationPtr& b) {
      return Evaluate(a, size) == Evaluate(b, size);
    };
    const auto within = [&](const RelationPtr& a, const RelationPtr& b) { return same(Inter(c, {a, b}), a); };
    const RelationPtr rs = Compose(c, {r, s});
    RC_ASSERT(same(Compose(c, {rs, t}), Compose(c, {r, Compose(c, {s, t})})));
    RC_ASSERT(same(Compose(c, {r, Union(c, {s, t})}), Union(c, {rs, Compose(c, {r, t})})));
    RC_ASSERT(same(rs->Inverse(), Compose(c, {s->Inverse(), r->Inverse()})));
    RC_ASSERT(same(r->Inverse()->Inverse(), r));
    RC_ASSERT(same(Diff(c, r, Union(c, {s, t})), Inter(c, {Diff(c, r, s), Diff(c, r, t)})));
    RC_ASSERT(same(Compose(c, {LeftId(c, r), r}), r));
    RC_ASSERT(same(LeftId(c, rs), LeftId(c, Compose(c, {r, LeftId(c, s)}))));
    // Dedekind's modular law.
    RC_ASSERT(within(Inter(c, {rs, t}), Compose(c, {r, Inter(c, {s, Compose(c, {r->Inverse(), t})})})));
    // Kleene's laws: unfolding, sliding and denesting.
    RC_ASSERT(same(world.Star(r), Union(c, {Identity(c), Compose(c, {r, world.Star(r)})})));
    RC_ASSERT(same(Compose(c, {world.Star(rs), r}), Compose(c, {r, world.Star(Compose(c, {s, r}))})));
    RC_ASSERT(
        same(world.Star(Union(c, {r, s})), Compose(c, {world.Star(Compose(c, {world.Star(r), s})), world.Star(r)})));
  });
}

TEST(Properties, IntersectionsMatchTheStandardAlgorithms) {
  ForAllWorlds(1, 2, [](World&, Generator& random, Id) {
    for (int round = 0; round < 30; ++round) {
      const Id range = 2U << random.Below(12);
      const auto draw = [&] {
        std::set<Id> ids;
        for (Id count = random.Below(2U << random.Below(12)); count > 0; --count) ids.insert(random.Below(range));
        return std::vector(ids.begin(), ids.end());
      };
      const std::vector<Id> a = draw();
      const std::vector<Id> b = draw();
      std::vector<Id> shared;
      std::vector<Id> others;
      std::set_intersection(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(shared));
      std::set_difference(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(others));
      const auto in_place = [&](auto keep, const auto& second) {
        std::vector<Id> row = a;
        row.resize(a.size() + kSlack);
        row.resize(keep({row.data(), a.size()}, second, row.data()));
        return row;
      };
      Marks marks;
      marks.SetAll(b);
      RC_ASSERT(in_place(Intersect, b) == shared);
      RC_ASSERT(in_place(Subtract, b) == others);
      RC_ASSERT(in_place(KeepMarked, marks) == shared);
      RC_ASSERT(in_place(KeepUnmarked, marks) == others);
      RC_ASSERT(IntersectCount(a, b) == shared.size());
      RC_ASSERT(CountMarked(a, marks) == shared.size());
    }
  });
}

}  // namespace
}  // namespace tarski::kernels
