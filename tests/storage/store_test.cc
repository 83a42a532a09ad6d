// Opening, turns, request ids, the dictionary, the cache and declared schemas.
#include <fstream>
#include <set>
#include <thread>

#include "tests/storage/store_fixture.h"

namespace tarski {
namespace {

Value Person(std::string_view key) { return Value::Object("Person", key); }

class Storage : public StoreFixture {
 protected:
  CommitResult AddNumber(int64_t number, std::string_view request_id = {}) {
    return Write([&](Transaction& t) { Add(t, "N", kClass, Value::Int(number), Value::Int(number)); }, request_id);
  }

  /// Ann and Bob are persons, born is an INT, and Ann is Bob's one mother.
  void DeclarePersons() {
    Write([](Transaction& t) {
      t.Declare("Person", kClass, {.attributes = {{"born", ValueType::kInt}, {"alias", ValueType::kString, true}}});
      t.Declare("mother", kEdge,
                {.attributes = {{"weight", ValueType::kFloat}}, .ends = {{"Person", "Person"}}, .single = true});
      for (const char* key : {"ann", "bob"}) Add(t, "Person", kClass, Person(key), Person(key));
      Add(t, "born", kAttribute, Person("ann"), Value::Int(1950));
      Add(t, "mother", kEdge, Person("bob"), Person("ann"));
    });
  }

  testing::AssertionResult Refused(const std::function<void(WriteTransaction&)>& writes,
                                   const std::vector<std::string>& words) {
    return Fails([&] { Write(writes); }, ErrorCode::kSchema, words);
  }
};

TEST_F(Storage, RefusesWhatItCannotOpen) {
  EXPECT_TRUE(Fails([&] { Store::Open(folder_); }, ErrorCode::kUnavailable, {"locked", "--server"}));
  EXPECT_TRUE(Fails([&] { Store::Open(root_); }, ErrorCode::kUnavailable, {"not a Tarski database"}));
  EXPECT_TRUE(Fails([&] { Store::Open(folder_ + "/FORMAT"); }, ErrorCode::kUnavailable, {"cannot use"}));
  EXPECT_TRUE(Fails([&] { Store::Open(root_ + "/none", {.create_if_missing = false}); }, ErrorCode::kUnavailable,
                    {"no database"}));
  store_.reset();
  std::ofstream(folder_ + "/FORMAT") << "tarski format 99\n";
  EXPECT_TRUE(Fails([&] { Reopen(); }, ErrorCode::kUnavailable, {"format version 99"}));
}

TEST_F(Storage, KeepsEveryKindOfValue) {
  std::vector<Value> values = {Value::Bool(false),       Value::Bool(true),
                               Value::Float(-2.5),       Value::Date(-1),
                               Value::Date(1),           Value::String(""),
                               Value::String({"\0", 1}), Value::String(std::string(100'000, 'x')),
                               Value::Object("A", "Bc"), Value::Object("AB", "c"),
                               Value::Object("A", ""),   Value::Tuple({}),
                               Value::Int(INT64_MIN),    Value::Int(INT64_MAX)};
  values.push_back(Value::Tuple(values));
  for (int64_t number = -300; number < 300; ++number) values.push_back(Value::Int(number * number * number));
  // In several commits, so that pages are appended to.
  for (size_t first = 0; first < values.size(); first += 100) {
    Write([&](Transaction& t) {
      for (size_t i = first; i < std::min(first + 100, values.size()); ++i) Add(t, "V", kClass, values[i], values[i]);
    });
    EXPECT_EQ(store_->Read().snapshot->Find(values[first]), first);
  }
  Reopen();
  const auto snapshot = store_->Read().snapshot;
  ASSERT_EQ(snapshot->dictionary_size(), values.size());
  for (Id id = 0; id < values.size(); ++id) {
    EXPECT_EQ(ValueOf(*snapshot, id), values[id]);
    EXPECT_EQ(snapshot->Find(values[id]), id);
  }
  for (const Value& absent :
       {Value::Int(2), Value(), Value::Set({}), Value::OfLink({"e", 0, 1, 3}), Value::OfLink({"e", 0, 1, 1U << 30})}) {
    EXPECT_FALSE(snapshot->Find(absent));
    if (absent.is_number()) continue;
    EXPECT_TRUE(
        Fails([&] { Write([&](Transaction& t) { t.Intern(absent); }); }, ErrorCode::kInvalid, {"cannot be stored"}));
  }
}

TEST_F(Storage, ARetriedRequestAppliesOnce) {
  const CommitResult first = AddNumber(1, "request");
  EXPECT_EQ(AddNumber(1, "no change").version, first.version);
  Reopen();
  const CommitResult again = AddNumber(2, "request");
  EXPECT_EQ(again.version, first.version);
  ASSERT_EQ(again.changes.size(), 1);
  EXPECT_TRUE(again.changes[0].created);
  EXPECT_EQ(again.changes[0].pairs_added, 1);
  EXPECT_TRUE(AddNumber(3, "no change").changes.empty());
  EXPECT_EQ(Count("N"), 1);
  EXPECT_EQ(AddNumber(2, "another").version, first.version + 1);
}

TEST_F(Storage, AWaitingWriterStopsWithItsBudget) {
  auto holder = store_->BeginWrite(budget_);
  Add(*holder, "N", kClass, Value::Int(1), Value::Int(1));
  Budget waiting;
  std::thread waiter([&] { EXPECT_TRUE(Fails([&] { store_->BeginWrite(waiting); }, ErrorCode::kDeadline)); });
  EXPECT_EQ(Count("N"), 0);
  waiting.Stop(Budget::Reason::kDeadline);
  waiter.join();
  holder.reset();
  EXPECT_EQ(AddNumber(2).version, 1);
  EXPECT_EQ(Count("N"), 1);
}

TEST_F(Storage, ConcurrentWritersLoseNoUpdate) {
  constexpr int kWriters = 16;
  constexpr int kCommits = 25;
  std::vector<std::thread> writers(kWriters);
  for (std::thread& writer : writers) {
    writer = std::thread([&] {
      for (int i = 0; i < kCommits; ++i) {
        const CommitResult result = Write([](Transaction& t) {
          const Value next = Value::Int(PairsOf(t, "N").size());
          Add(t, "N", kClass, next, next);
        });
        const VersionedSnapshot read = store_->Read();
        EXPECT_GE(read.version, result.version);
        EXPECT_EQ(PairsOf(*read.snapshot, "N").size(), read.version);
      }
    });
  }
  for (std::thread& writer : writers) writer.join();
  EXPECT_EQ(Count("N"), kWriters * kCommits);
  EXPECT_EQ(store_->Usage().commits, kWriters * kCommits);
}

TEST_F(Storage, GeneratedKeysAreNeverOnesThatWereUsed) {
  std::set<Value> used = {Person("_1"), Person("_3")};
  Write([&](Transaction& t) {
    for (const Value& person : used) Add(t, "Person", kClass, person, person);
  });
  Write([](Transaction& t) { t.Drop("Person", kClass); });
  for (int round = 0; round < 3; ++round) {
    const CommitResult result =
        Write([&](Transaction& t) { EXPECT_TRUE(used.insert(ValueOf(t, t.NewObject("Person"))).second); });
    EXPECT_EQ(result.objects_created, 1);
    Reopen();
  }
}

TEST_F(Storage, OpeningOftenLeavesNoMoreFiles) {
  AddNumber(1);
  const auto files_after_opening = [&](int times) {
    for (; times > 0; --times) Reopen();
    return std::distance(std::filesystem::directory_iterator(folder_), {});
  };
  const auto files = files_after_opening(3);
  EXPECT_EQ(files_after_opening(10), files);
  EXPECT_EQ(Count("N"), 1);
}

TEST_F(Storage, SettingsLast) {
  store_->PutSetting("kept", "");
  store_->PutSetting("gone", "x");
  store_->PutSetting("gone", std::nullopt);
  Reopen();
  EXPECT_EQ(store_->Settings(), (std::map<std::string, std::string>{{"kept", ""}}));
}

TEST_F(Storage, VersionsShareThePagesThatDidNotChange) {
  for (int64_t number : {0, 1}) {
    Write([&](Transaction& t) {
      for (int64_t i = 0; i < kPageSize; ++i) t.Intern(Value::Int(number * kPageSize + i));
      Add(t, "N", kClass, Value::Int(number * kPageSize), Value::Int(number * kPageSize));
    });
  }
  const auto before = store_->Read().snapshot;
  const RelationId id = before->catalog().relations.at("N").pairs.id;
  const auto page = [&](const auto& snapshot, uint32_t index) {
    return snapshot->LoadPage(id, Direction::kForward, index);
  };
  const auto first = page(before, 0);
  const auto second = page(before, 1);
  AddNumber(1);
  EXPECT_EQ(page(store_->Read().snapshot, 1), second);
  EXPECT_EQ(page(store_->Read().snapshot, 0)->targets.size(), 2);
  EXPECT_EQ(page(before, 0)->targets, first->targets);
  store_->ShrinkCache(0);
  EXPECT_NE(page(store_->Read().snapshot, 1), second);
}

TEST_F(Storage, DeclaredAttributesHold) {
  DeclarePersons();
  EXPECT_TRUE(Refused([](Transaction& t) { Add(t, "born", kAttribute, Person("bob"), Value::String("soon")); },
                      {"born INT", "Person#bob", "'soon'"}));
  EXPECT_TRUE(Refused([](Transaction& t) { Add(t, "born", kAttribute, Person("ann"), Value::Int(1951)); },
                      {"born INT", "1950", "1951"}));
  EXPECT_TRUE(Refused([](Transaction& t) { t.Declare("Person", kClass, {{{"born", ValueType::kDate}}}); },
                      {"born INT", "born DATE"}));
  Write([](Transaction& t) {
    for (const char* alias : {"A", "B"}) Add(t, "alias", kAttribute, Person("ann"), Value::String(alias));
    Add(t, "born", kAttribute, Person("cy"), Value::Bool(true));
  });
  EXPECT_TRUE(
      Refused([](Transaction& t) { Add(t, "Person", kClass, Person("cy"), Person("cy")); }, {"born INT", "true"}));
  const auto weigh = [](const Value& weight) {
    return [=](Transaction& t) {
      t.AddPairs("weight", {{t.AddLinks("mother", PairsOf(t, "mother")).front(), t.Intern(weight)}});
    };
  };
  EXPECT_TRUE(Refused(weigh(Value::Date(0)), {"mother declares weight FLOAT", "Person#bob"}));
  Write(weigh(Value::Int(3)));
  Write([](Transaction& t) { t.Drop("born", kAttribute); });
  Write([](Transaction& t) { Add(t, "born", kAttribute, Person("bob"), Value::String("soon")); });
  EXPECT_TRUE(Refused([](Transaction& t) { t.Declare("Person", kClass, {{{"born", ValueType::kInt}}}); }, {"'soon'"}));
}

TEST_F(Storage, DeclaredEndsAndSingleHold) {
  DeclarePersons();
  Reopen();
  const auto leave = [](Transaction& t, const char* key) {
    t.RemovePairs("Person", {{t.Intern(Person(key)), t.Intern(Person(key))}});
  };
  EXPECT_TRUE(Refused([](Transaction& t) { Add(t, "mother", kEdge, Person("bob"), Person("bob")); },
                      {"mother", "SINGLE", "Person#bob"}));
  EXPECT_TRUE(Refused([](Transaction& t) { Add(t, "mother", kEdge, Person("ann"), Value::Int(7)); },
                      {"FROM Person TO Person", "7 is not in Person"}));
  EXPECT_TRUE(Refused([&](Transaction& t) { leave(t, "ann"); }, {"Person#ann is not in Person"}));
  EXPECT_TRUE(Refused([&](Transaction& t) { leave(t, "bob"); }, {"Person#bob is not in Person"}));
  EXPECT_TRUE(Refused([](Transaction& t) { t.Drop("Person", kClass); }, {"cannot drop", "mother"}));
  EXPECT_TRUE(Refused([](Transaction& t) { t.Ensure("mother", kClass); }, {"mother is an edge, not a class"}));
  Write([](Transaction& t) {
    t.Declare("mother", kEdge, {.ends = {{"Person", "Robot"}}});
    Add(t, "mother", kEdge, Person("ann"), Value::Int(7));
    Add(t, "Robot", kClass, Value::Int(7), Value::Int(7));
  });
  // Only the state at the end of the statement counts.
  Write([&](Transaction& t) {
    Add(t, "mother", kEdge, Value::Int(8), Value::Int(9));
    leave(t, "ann");
    t.RemovePairs("mother", PairsOf(t, "mother"));
  });
  Write([](Transaction& t) { t.Drop("Robot", kClass); });
  EXPECT_EQ(store_->Read().snapshot->catalog().relations.at("mother").declaration.ends.size(), 1);
}

}  // namespace
}  // namespace tarski
