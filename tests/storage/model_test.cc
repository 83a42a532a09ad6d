// Random writes against a model made of std::set, with old snapshots, abandoned transactions and reopening.
#include <algorithm>
#include <map>
#include <random>
#include <set>

#include "tests/storage/store_fixture.h"

namespace tarski {
namespace {

constexpr Id kNodes = 600;

struct Model {
  std::set<Pair> members;
  std::set<Pair> edges;
  std::set<Pair> weights;
  std::map<Id, Pair> links;

  std::set<Pair> Linked() const {
    std::set<Pair> linked;
    for (const auto& [id, ends] : links) linked.insert(ends);
    return linked;
  }
  size_t LinkCount() const { return edges.size() - Linked().size() + links.size(); }
  void Forget(const std::function<bool(Id, Pair)>& goes) {
    std::erase_if(links, [&](const auto& link) { return goes(link.first, link.second); });
    std::erase_if(weights, [&](Pair pair) { return pair.left >= kNodes && !links.contains(pair.left); });
  }
};

void ExpectPairs(const Snapshot& snapshot, const StoredPairs& stored, const std::set<Pair>& expected) {
  std::vector<Pair> pairs(expected.begin(), expected.end());
  ASSERT_EQ(PairsOf(snapshot, stored), pairs);
  for (Pair& pair : pairs) std::swap(pair.left, pair.right);
  std::stable_sort(pairs.begin(), pairs.end(), [](Pair a, Pair b) { return a.left < b.left; });
  ASSERT_EQ(PairsOf(snapshot, stored, Direction::kInverse), pairs);
  EXPECT_EQ(stored.pairs, pairs.size());
  EXPECT_EQ(stored.lefts == 0, pairs.empty());
  EXPECT_EQ(stored.rights == 0, pairs.empty());
}

void ExpectEqual(const Snapshot& snapshot, const Model& model) {
  const auto& relations = snapshot.catalog().relations;
  ExpectPairs(snapshot, relations.at("C").pairs, model.members);
  ExpectPairs(snapshot, relations.at("e").pairs, model.edges);
  ExpectPairs(snapshot, relations.at("w").pairs, model.weights);
  std::set<Pair> sources;
  std::set<Pair> targets;
  std::set<Pair> bare = model.edges;
  for (const auto& [id, ends] : model.links) {
    bare.erase(ends);
    sources.insert(sources.end(), {id, ends.left});
    targets.insert(targets.end(), {id, ends.right});
  }
  ExpectPairs(snapshot, relations.at("e").link_sources, sources);
  ExpectPairs(snapshot, relations.at("e").link_targets, targets);
  EXPECT_EQ(relations.at("e").bare_pairs, bare.size());
}

class StorageModel : public StoreFixture, public testing::WithParamInterface<unsigned> {
 protected:
  size_t Below(size_t limit) { return random_() % limit; }

  /// Mostly a few; sometimes enough to split blocks, to empty them again, or to make node 1 a hub.
  std::vector<Pair> SomePairs(const std::set<Pair>& present) {
    const bool many = Below(8) == 0;
    std::vector<Pair> pairs;
    if (Below(3) == 0 && !present.empty()) {
      auto pair = std::next(present.begin(), Below(present.size()));
      for (size_t n = many ? 9000 : 3; n > 0 && pair != present.end(); --n) pairs.push_back(*pair++);
      return pairs;
    }
    const size_t lefts = std::array<size_t, 3>{1, 8, kNodes - 1}[Below(3)];
    const size_t rights = Below(2) == 0 ? 8 : kNodes;
    for (size_t n = many ? 5000 : Below(6); n > 0; --n) {
      pairs.push_back({static_cast<Id>(1 + Below(lefts)), static_cast<Id>(Below(rights))});
    }
    return pairs;
  }

  /// Stored links, bare ones and ones that do not exist.
  std::vector<Link> SomeLinks(const Snapshot& snapshot, const Model& model) {
    std::vector<Link> links;
    for (const Pair pair : SomePairs(model.edges)) links.push_back({"e", pair.left, pair.right, 0});
    for (size_t n = Below(20); n > 0 && snapshot.dictionary_size() > kNodes; --n) {
      links.push_back(ValueOf(snapshot, kNodes + Below(snapshot.dictionary_size() - kNodes)).link());
    }
    return links;
  }

  void EditPairs(Transaction& transaction, const std::string& name, std::set<Pair>& model, bool add) {
    std::vector<Pair> pairs = SomePairs(model);
    for (Pair& pair : pairs) {
      if (name == "C") pair.left = pair.right;
    }
    for (const Pair pair : pairs) add ? void(model.insert(pair)) : void(model.erase(pair));
    add ? transaction.AddPairs(name, pairs) : transaction.RemovePairs(name, pairs);
  }

  void AddLinks(Transaction& transaction, Model& model) {
    const std::vector<Pair> ends = SomePairs(model.edges);
    const std::vector<Id> ids = transaction.AddLinks("e", ends);
    const std::set<Pair> linked = model.Linked();
    for (const Pair pair : ends) {
      if (!model.edges.contains(pair) || linked.contains(pair)) continue;
      model.links[transaction.Find(Value::OfLink({"e", pair.left, pair.right, 0})).value()] = pair;
    }
    std::vector<Pair> weights;
    for (size_t i = 0; i < ends.size(); ++i) {
      EXPECT_TRUE(model.links.emplace(ids[i], ends[i]).second);
      model.edges.insert(ends[i]);
      if (i % 2 == 0) weights.push_back({ids[i], static_cast<Id>(Below(kNodes))});
    }
    model.weights.insert(weights.begin(), weights.end());
    transaction.AddPairs("w", weights);
  }

  void StoreLinks(Transaction& transaction, Model& model) {
    const std::vector<Link> links = SomeLinks(transaction, model);
    const std::vector<Id> ids = transaction.StoreLinks(links);
    const std::set<Pair> linked = model.Linked();
    for (size_t i = 0; i < links.size(); ++i) {
      const Pair ends{links[i].source, links[i].target};
      const Id id = transaction.Find(Value::OfLink(links[i])).value_or(kNoId);
      if (links[i].serial == 0 && model.edges.contains(ends) && !linked.contains(ends)) model.links[id] = ends;
      ASSERT_EQ(ids[i], model.links.contains(id) ? id : kNoId);
    }
  }

  void RemoveLinks(Transaction& transaction, Model& model) {
    const std::vector<Link> links = SomeLinks(transaction, model);
    const std::set<Pair> linked = model.Linked();
    std::set<Id> gone;
    for (const Link& link : links) {
      if (link.serial == 0 && !linked.contains({link.source, link.target}))
        model.edges.erase({link.source, link.target});
      gone.insert(transaction.Find(Value::OfLink(link)).value_or(kNoId));
    }
    model.Forget([&](Id id, Pair) { return gone.contains(id); });
    const std::set<Pair> still = model.Linked();
    std::erase_if(model.edges, [&](Pair pair) { return linked.contains(pair) && !still.contains(pair); });
    transaction.RemoveLinks(links);
  }

  void Step(Transaction& transaction, Model& model) {
    switch (Below(8)) {
      case 0:
        return EditPairs(transaction, "C", model.members, Below(2) == 0);
      case 1:
        return EditPairs(transaction, "w", model.weights, Below(2) == 0);
      case 2:
        return EditPairs(transaction, "e", model.edges, true);
      case 3:
        EditPairs(transaction, "e", model.edges, false);
        return model.Forget([&](Id, Pair ends) { return !model.edges.contains(ends); });
      case 4:
        return AddLinks(transaction, model);
      case 5:
        return StoreLinks(transaction, model);
      case 6:
        return RemoveLinks(transaction, model);
      default:
        if (Below(4) != 0) return;
        transaction.Drop("e", kEdge);
        transaction.Ensure("e", kEdge);
        model.edges.clear();
        model.Forget([](Id, Pair) { return true; });
    }
  }

  std::mt19937 random_{GetParam()};
};

TEST_P(StorageModel, AgreesAfterRandomWrites) {
  // An odd seed gets a cache so small that it forgets all the time.
  const StoreOptions options{.cache_bytes = GetParam() % 2 == 0 ? uint64_t{1} << 26 : 320'000};
  Reopen(options);
  Write([](Transaction& transaction) {
    for (Id id = 0; id < kNodes; ++id) ASSERT_EQ(transaction.Intern(Value::Int(id)), id);
    transaction.Ensure("C", kClass);
    transaction.Ensure("e", kEdge);
    transaction.Ensure("w", kAttribute);
  });
  Model committed;
  for (int round = 0; round < 60 && !HasFailure(); ++round) {
    SCOPED_TRACE(round);
    if (Below(15) == 0) Reopen(options);
    const auto before = store_->Read().snapshot;
    const auto transaction = store_->BeginWrite(budget_);
    Model model = committed;
    for (size_t steps = 1 + Below(4); steps > 0; --steps) Step(*transaction, model);
    if (Below(3) == 0) ExpectEqual(*transaction, model);
    if (Below(6) == 0) continue;

    int64_t links = committed.LinkCount();
    for (const RelationChange& change : transaction->Commit({}).changes)
      links += change.links_added - change.links_removed;
    EXPECT_EQ(links, model.LinkCount());
    if (Below(3) == 0) ExpectEqual(*before, committed);
    ExpectEqual(*store_->Read().snapshot, model);
    committed = std::move(model);
  }
  ExpectSound();
}

INSTANTIATE_TEST_SUITE_P(Seeds, StorageModel, testing::Range(0U, 4U));

}  // namespace
}  // namespace tarski
