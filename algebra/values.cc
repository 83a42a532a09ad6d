#include "algebra/values.h"

#include <array>
#include <bit>
#include <mutex>

#include "algebra/hash_table.h"

namespace tarski {
namespace {

constexpr uint32_t kFirstChunk = 16;

/// Computed values sit in chunks that double in size, so that none ever moves.
std::pair<unsigned, size_t> Locate(Id index) {
  const uint64_t shifted = uint64_t{index} + kFirstChunk;
  const uint64_t start = std::bit_floor(shifted);
  return {std::countr_zero(start / kFirstChunk), shifted - start};
}

bool MayBeStored(const Value& value, const Catalog& catalog) {
  if (value.kind() != Value::Kind::kLink) return value.kind() != Value::Kind::kSet;
  const auto edge = catalog.relations.find(value.link().edge);
  return edge != catalog.relations.end() && (edge->second.link_sources.pairs > 0 || value.link().serial != 0);
}

}  // namespace

struct Values::State {
  const Snapshot& snapshot;
  std::recursive_mutex mutex;
  std::vector<std::shared_ptr<const ValuePage>> held;
  std::array<std::unique_ptr<Value[]>, 30> chunks;
  HashMap<Value, Id> ids;
  HashMap<Id, Error> deferred;
  Value null;
};

Values::Values(const Snapshot& snapshot)
    : stored_(snapshot.dictionary_size()),
      size_(stored_),
      pages_(std::make_unique<std::atomic<const Value*>[]>((stored_ >> kPageBits) + 1)),
      state_(new State{snapshot}) {}

Values::~Values() = default;

const Value* Values::Load(uint32_t page) const {
  auto values = state_->snapshot.LoadValues(page);
  const Value* first = values->data();
  const std::lock_guard lock(state_->mutex);
  state_->held.push_back(std::move(values));
  pages_[page].store(first, std::memory_order_release);
  return first;
}

const Value& Values::Computed(Id id) const {
  if (id == kNoId) return state_->null;
  const auto [chunk, offset] = Locate(id - stored_);
  return state_->chunks[chunk][offset];
}

Id Values::Intern(const Value& value) {
  if (value.is_null()) return kNoId;
  const std::lock_guard lock(state_->mutex);
  if (const auto known = state_->ids.find(value); known != state_->ids.end()) return known->second;
  // A transaction's dictionary may have grown since this object was made; those ids are not this statement's.
  const std::optional<Id> found =
      MayBeStored(value, state_->snapshot.catalog()) ? state_->snapshot.Find(value) : std::nullopt;
  const Id id = found && *found < stored_ ? *found : Hold(value);
  state_->ids.emplace(value, id);
  return id;
}

Id Values::Hold(Value value) {
  const std::lock_guard lock(state_->mutex);
  const Id id = size_.load(std::memory_order_relaxed);
  if (id >= kNoId - kPageSize) throw Error(ErrorCode::kExhausted, "the query computes more values than ids can number");
  const auto [chunk, offset] = Locate(id - stored_);
  if (offset == 0) state_->chunks[chunk] = std::make_unique<Value[]>(size_t{kFirstChunk} << chunk);
  state_->chunks[chunk][offset] = std::move(value);
  size_.store(id + 1, std::memory_order_release);
  return id;
}

Id Values::Defer(const Error& error) {
  const std::lock_guard lock(state_->mutex);
  const Id id = Hold(Value());
  state_->deferred.emplace(id, error);
  return id;
}

void Values::RaiseIfDeferred(Id id) const {
  if (id < stored_ || id == kNoId || !Computed(id).is_null()) return;
  const std::lock_guard lock(state_->mutex);
  if (const auto found = state_->deferred.find(id); found != state_->deferred.end()) throw Error(found->second);
}

}  // namespace tarski
