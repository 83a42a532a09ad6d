// A small write reads and writes as little of a large database as of a small one, its declarations included.
#include "storage/links.h"
#include "storage/schema_check.h"
#include "storage/version.h"
#include "tests/storage/store_fixture.h"

namespace tarski::storage {
namespace {

class CountedRecords final : public Records {
 public:
  explicit CountedRecords(const Records& records) : records_(records) {}

  std::string Get(const RecordKey& key) const override {
    ++reads;
    return records_.Get(key);
  }

  mutable size_t reads = 0;

 private:
  const Records& records_;
};

struct Cost {
  size_t reads = 0;
  size_t bytes_written = 0;
};

class StorageLocality : public StoreFixture {
 protected:
  /// Each person but the first and the last has a year of birth and a stored link to the first, which is a hub.
  void Populate(Id persons) {
    folder_ = root_ + "/" + std::to_string(persons);
    Reopen();
    Write([&](Transaction& t) {
      t.Declare("Person", kClass, {.attributes = {{"born", ValueType::kInt}}});
      t.Declare("mother", kEdge, {.ends = {{"Person", "Person"}}, .single = true});
      std::vector<Pair> members;
      std::vector<Pair> to_first;
      for (Id id = 0; id < persons; ++id) {
        members.push_back({t.Intern(Value::Int(id)), id});
        if (id != 0 && id != persons - 1) to_first.push_back({id, 0});
      }
      t.AddPairs("Person", members);
      t.AddPairs("born", to_first);
      t.AddLinks("mother", to_first);
    });
    store_.reset();
  }

  /// The last person gains a year and a mother, and another loses both and leaves.
  Cost CostOfSmallWrite(Id persons) {
    Populate(persons);
    const Engine engine(folder_, {});
    PageCache cache(1 << 20);
    const Version version(engine, cache);
    const CountedRecords records(version.view());
    Counters counters = version.counters();
    ChangeSet changes(records, counters.next_relation);
    DictionaryWriter dictionary(version, changes);
    Relations relations(version.catalog(), changes, counters);
    Links links(relations, dictionary);
    const auto apply = [&](PairSet::Edit edit, const std::string& name, Pair pair) {
      std::vector<Pair> pairs = {pair};
      name == "mother" ? links.RemovePairs(name, pairs) : relations.Apply(edit, name, pairs);
      EXPECT_EQ(pairs.size(), 1);
    };
    apply(PairSet::Edit::kAdd, "born", {persons - 1, 0});
    links.Add("mother", std::vector<Pair>{{persons - 1, 0}});
    apply(PairSet::Edit::kRemove, "mother", {700, 0});
    apply(PairSet::Edit::kRemove, "born", {700, 0});
    apply(PairSet::Edit::kRemove, "Person", {700, 700});
    CheckDeclarations(relations, dictionary);
    const Cost cost{records.reads, changes.bytes()};

    apply(PairSet::Edit::kRemove, "Person", {900, 900});
    EXPECT_TRUE(Fails([&] { CheckDeclarations(relations, dictionary); }, ErrorCode::kSchema, {"900 is not in Person"}));
    return cost;
  }
};

TEST_F(StorageLocality, ASmallWriteCostsTheSameAtThirtyTimesTheSize) {
  const Cost small = CostOfSmallWrite(10'000);
  const Cost large = CostOfSmallWrite(300'000);
  EXPECT_EQ(large.reads, small.reads);
  EXPECT_LT(large.bytes_written, 2 * small.bytes_written);
}

}  // namespace
}  // namespace tarski::storage
