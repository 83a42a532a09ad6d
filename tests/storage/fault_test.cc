// Power cuts, a full disk, damaged files and backups.
#include <atomic>
#include <fstream>
#include <future>
#include <map>
#include <random>
#include <sstream>
#include <thread>

#include "storage/catalog_records.h"
#include "storage/pair_set.h"
#include "tests/storage/faulty_disk.h"
#include "tests/storage/store_fixture.h"

namespace tarski {
namespace {

namespace fs = std::filesystem;

/// Step n has this many items; every sixteenth is large.
size_t ItemsOf(int64_t step) { return step % 16 == 15 ? 300 : 2; }

std::string Slurp(const fs::path& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

ByteSource SourceOf(std::string bytes) {
  return [bytes = std::move(bytes), next = size_t{0}]() mutable -> std::optional<std::string> {
    if (next >= bytes.size()) return std::nullopt;
    return bytes.substr(std::exchange(next, next + 70'001), 70'001);
  };
}

class StorageFault : public StoreFixture {
 protected:
  ~StorageFault() override { store_.reset(); }

  /// Commits the step after the last one: it joins a class, and gains its items. Returns how many steps there are.
  size_t CommitStep() {
    size_t steps = 0;
    Write([&](Transaction& transaction) {
      transaction.Ensure("Step", kClass);
      transaction.Ensure("item", kEdge);
      const auto step = static_cast<int64_t>(transaction.catalog().relations.at("Step").pairs.pairs);
      const Id id = transaction.Intern(Value::Int(step));
      std::vector<Pair> items;
      items.reserve(ItemsOf(step));
      for (size_t item = 0; item < ItemsOf(step); ++item) {
        items.push_back({id, transaction.Intern(Value::String(std::to_string(step) + "/" + std::to_string(item)))});
      }
      transaction.AddPairs("Step", {{id, id}});
      transaction.AddPairs("item", items);
      steps = step + 1;
    });
    return steps;
  }

  /// How many steps the store has, expecting each to be whole.
  static size_t WholeSteps(const Store& store) {
    const auto snapshot = store.Read().snapshot;
    const size_t steps = PairsOf(*snapshot, "Step").size();
    std::map<Id, size_t> items;
    for (const Pair pair : PairsOf(*snapshot, "item")) ++items[pair.left];
    EXPECT_EQ(items.size(), steps);
    for (const auto& [id, count] : items) EXPECT_EQ(count, ItemsOf(ValueOf(*snapshot, id).integer()));
    return steps;
  }

  std::string Backup() const {
    std::string bytes;
    const ByteSource source = store_->Backup();
    while (const auto piece = source()) bytes += *piece;
    return bytes;
  }

  FaultyDisk disk_;
  // The write buffers are small, so that flushes and compactions happen all the time.
  StoreOptions on_disk_{.cache_bytes = 1 << 20, .env = disk_.env()};
};

TEST_F(StorageFault, AHundredPowerCutsLoseNoAcknowledgedCommit) {
  std::mt19937 random(7);
  std::atomic<size_t> acknowledged = 0;
  uint64_t lost_bytes = 0;
  const auto work = [&](bool compacts) {
    try {
      while (true) {
        const size_t steps = CommitStep();
        for (size_t seen = acknowledged; seen < steps && !acknowledged.compare_exchange_weak(seen, steps);) {
        }
        if (compacts && steps % 8 == 0) store_->Compact();
      }
    } catch (const Error&) {
      return;
    }
  };
  Reopen(on_disk_);
  for (int round = 0; round < 100 && !HasFailure(); ++round) {
    SCOPED_TRACE(round);
    disk_.LosePowerAfter(random() % 120);
    std::thread other(work, false);
    work(round % 2 == 0);
    other.join();
    const size_t visible = Count("Step");
    store_.reset();
    lost_bytes += disk_.RestorePower(random);
    if (round % 4 == 0) {
      // The power fails again during recovery.
      disk_.LosePowerAfter(random() % 12);
      EXPECT_TRUE(Fails([&] { Reopen(on_disk_), CommitStep(), store_->Compact(); }, ErrorCode::kUnavailable));
      store_.reset();
      disk_.RestorePower(random);
    }
    Reopen(on_disk_);
    EXPECT_GE(WholeSteps(*store_), std::max(acknowledged.load(), visible));
    ExpectSound();
  }
  EXPECT_GT(lost_bytes, 0);
  EXPECT_GT(acknowledged, 100);
}

TEST_F(StorageFault, AFullDiskRefusesWritesUntilThereIsRoom) {
  Reopen(on_disk_);
  std::mt19937 random(3);
  size_t steps = 0;
  for (int round = 0; round < 24 && !HasFailure(); ++round) {
    SCOPED_TRACE(round);
    // Some rounds fill the disk when no write is buffered, and some in a compaction.
    if (round % 3 == 0) Reopen(on_disk_);
    const bool admits = round % 8 == 7;
    disk_.SetRoom(round % 6 == 0 ? 10 : random() % 20'000, admits);
    // It waits for room, and then ends well.
    std::future<void> compaction;
    if (round % 4 == 1) compaction = std::async(std::launch::async, [&] { store_->Compact(); });
    const auto fill = [&] {
      while (true) steps = CommitStep();
    };
    EXPECT_TRUE(Fails(fill, ErrorCode::kExhausted, {"disk is full"}));
    EXPECT_TRUE(Fails(fill, ErrorCode::kExhausted, {"disk is full"}));
    store_->ShrinkCache(0);
    EXPECT_EQ(WholeSteps(*store_), steps);

    // A commit that the disk ran out under was reported as in doubt, and may be kept now.
    disk_.SetRoom(INT64_MAX, false);
    const size_t gained = CommitStep() - steps;
    EXPECT_TRUE(gained == 1 || (gained == 2 && !admits)) << gained;
    steps += gained;
    if (compaction.valid()) compaction.get();
    if (round % 2 == 1) continue;
    disk_.LosePowerAfter(0);
    store_.reset();
    disk_.RestorePower(random);
    Reopen(on_disk_);
    EXPECT_EQ(WholeSteps(*store_), steps);
  }
  ExpectSound();
}

TEST_F(StorageFault, AStoreClosesOnAFullDiskAndLosesNothing) {
  for (const int64_t room : {0, 700, 9000}) {
    Reopen(on_disk_);
    size_t steps = CommitStep();
    disk_.SetRoom(room, false);
    const auto fill = [&] {
      while (true) steps = CommitStep();
    };
    EXPECT_TRUE(Fails(fill, ErrorCode::kExhausted, {"disk is full"}));
    store_.reset();
    disk_.SetRoom(INT64_MAX, false);
    Reopen(on_disk_);
    EXPECT_EQ(WholeSteps(*store_), steps);
    ExpectSound();
  }
}

TEST_F(StorageFault, ACompactionThatDoesNotFitLeavesTheRoomToWrites) {
  std::mt19937 random(4);
  for (int run = 0; run < 4; ++run) {
    Reopen(on_disk_);
    if (run == 3) disk_.SetRoom(4'500'000, true);
    std::string noise(1'000'000, ' ');
    for (char& letter : noise) letter = static_cast<char>('0' + random() % 64);
    Write([&](Transaction& t) { Add(t, "text", kAttribute, Value::Int(run), Value::String(noise)); });
  }
  for (size_t steps = 1; steps <= 10; ++steps) {
    Reopen(on_disk_);
    EXPECT_EQ(CommitStep(), steps);
  }
  EXPECT_TRUE(Fails([&] { store_->Compact(); }, ErrorCode::kExhausted, {"disk is full"}));
  ExpectSound();
}

TEST_F(StorageFault, ADatabaseOnAFullDiskOpensForReading) {
  CommitStep();
  store_.reset();
  disk_.SetRoom(0, true);
  Reopen(on_disk_);
  EXPECT_EQ(WholeSteps(*store_), 1);
  EXPECT_TRUE(Fails([&] { CommitStep(); }, ErrorCode::kExhausted, {"disk", "full"}));
  EXPECT_TRUE(Fails([&] { Store::Open(folder_); }, ErrorCode::kUnavailable, {"locked"}));
}

TEST_F(StorageFault, ADamagedFileIsAnErrorAndNeverWrongRows) {
  while (CommitStep() < 64) {
  }
  const std::vector<Pair> items = PairsOf(*store_->Read().snapshot, "item");
  store_.reset();
  const std::string copy = root_ + "/copy";
  int files = 0;
  for (const fs::directory_entry& file : fs::directory_iterator(folder_)) {
    const std::string name = file.path().filename();
    if (!name.ends_with(".sst") && !name.starts_with("MANIFEST") && name != "CURRENT") continue;
    ++files;
    const std::string whole = Slurp(file);
    std::string flipped = whole;
    flipped[whole.size() / 50] ^= 4;
    for (const std::optional<std::string>& damaged :
         {std::optional(flipped), {whole.substr(0, whole.size() / 2)}, {whole.substr(0, whole.size() - 3)}, {}}) {
      SCOPED_TRACE(name + " of " + std::to_string(damaged ? damaged->size() : 0) + " bytes");
      fs::remove_all(copy);
      fs::copy(folder_, copy);
      fs::remove(copy + "/" + name);
      if (damaged) std::ofstream(copy + "/" + name, std::ios::binary) << *damaged;
      const auto read = [&] {
        const auto store = Store::Open(copy);
        EXPECT_FALSE(store->Check(budget_).problems.empty());
        const auto snapshot = store->Read().snapshot;
        EXPECT_EQ(PairsOf(*snapshot, "item"), items);
        PairsOf(*snapshot, snapshot->catalog().relations.at("item").pairs, Direction::kInverse);
        for (Id id = 0; id < snapshot->dictionary_size(); ++id) EXPECT_EQ(snapshot->Find(ValueOf(*snapshot, id)), id);
      };
      EXPECT_TRUE(Fails(read, ErrorCode::kCorrupt, {"damaged"}));
    }
  }
  EXPECT_EQ(files, 6);
}

TEST_F(StorageFault, CheckFindsWhatChecksumsCannot) {
  CommitStep();
  const RelationId item = store_->Read().snapshot->catalog().relations.at("item").pairs.id;
  const auto problems_after_adding = [&](Direction direction, Pair pair) {
    store_.reset();
    {
      storage::Engine engine(folder_, {});
      const storage::Engine::View view(engine);
      storage::ChangeSet changes(view, storage::ReadCounters(view).next_relation);
      std::vector<Pair> pairs = {pair};
      storage::PairSet(changes, item, direction).Apply(storage::PairSet::Edit::kAdd, pairs, changes);
      storage::Engine::Batch batch(engine);
      changes.MoveInto(batch);
      engine.Write(batch);
    }
    Reopen();
    return store_->Check(budget_).problems;
  };
  using Problems = std::vector<std::string>;
  EXPECT_EQ(problems_after_adding(Direction::kInverse, {1, 2}), Problems{"item: the two directions do not agree"});
  EXPECT_EQ(problems_after_adding(Direction::kForward, {0, 99}), Problems{"item: a pair has a dangling id"});
}

TEST_F(StorageFault, ABackupUnderWritesRestoresToAWholeState) {
  // Several frames' worth.
  Write([](Transaction& transaction) {
    for (char c = 'a'; c < 'f'; ++c)
      Add(transaction, "text", kAttribute, Value::Int(c), Value::String(std::string(700'000, c)));
  });
  store_->PutSetting("token", "hash");
  std::atomic<bool> writing = true;
  std::thread writer([&] {
    while (writing) CommitStep();
  });
  for (int round = 0; round < 5; ++round) {
    const size_t before = CommitStep();
    const std::string target = root_ + "/restored" + std::to_string(round);
    const uint64_t version = Store::Restore(target, SourceOf(Backup()));
    const auto restored = Store::Open(target);
    EXPECT_GE(WholeSteps(*restored), before);
    EXPECT_EQ(version, WholeSteps(*restored) + 1);
    EXPECT_EQ(restored->Settings().at("token"), "hash");
    EXPECT_TRUE(restored->Check(budget_).problems.empty());
  }
  writing = false;
  writer.join();
}

TEST_F(StorageFault, ADamagedBackupLeavesTheFolderEmpty) {
  CommitStep();
  const std::string whole = Backup();
  std::vector<std::string> damaged = {"", whole + "x", whole + whole, whole.substr(0, whole.size() - 12)};
  for (size_t at = 0; at < whole.size(); at += at < 24 ? 5 : 41) {
    damaged.push_back(whole.substr(0, at));
    damaged.push_back(whole);
    damaged.back()[at] ^= 1;
  }
  const std::string target = root_ + "/restored";
  for (const std::string& bytes : damaged) {
    EXPECT_TRUE(Fails([&] { Store::Restore(target, SourceOf(bytes)); }, ErrorCode::kCorrupt, {"backup"}));
    EXPECT_TRUE(fs::is_empty(target));
  }
  EXPECT_TRUE(Fails([&] { Store::Restore(folder_, SourceOf(whole)); }, ErrorCode::kInvalid, {"not empty"}));
  EXPECT_EQ(Store::Restore(target, SourceOf(whole)), 1);
}

}  // namespace
}  // namespace tarski
