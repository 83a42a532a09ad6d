#pragma once

#include <atomic>
#include <memory>

#include "algebra/database.h"
#include "algebra/error.h"
#include "algebra/value.h"

namespace tarski {

/// The dictionary as one statement sees it: the snapshot's ids, then ids of its own for the values that it computes.
/// Any thread may call it.
class Values {
 public:
  explicit Values(const Snapshot& snapshot);
  ~Values();
  Values(const Values&) = delete;
  Values& operator=(const Values&) = delete;

  /// The reference lasts as long as this object. kNoId gives null.
  const Value& operator[](Id id) const {
    if (id >= stored_) return Computed(id);
    const Value* page = pages_[id >> kPageBits].load(std::memory_order_acquire);
    return (page != nullptr ? page : Load(id >> kPageBits))[id & (kPageSize - 1)];
  }
  /// Null gives kNoId.
  Id Intern(const Value& value);
  /// A new id without a search, for a set or another value that is never compared by id.
  Id Hold(Value value);

  /// An id that stands for an error, which counts only if the rest of the pattern admits its match.
  Id Defer(const Error& error);
  /// Throws the error, if the id stands for one.
  void RaiseIfDeferred(Id id) const;

  /// Ids below this are stored.
  Id stored() const { return stored_; }
  /// Every id given out so far is below this.
  Id size() const { return size_.load(std::memory_order_acquire); }

 private:
  struct State;

  const Value* Load(uint32_t page) const;
  const Value& Computed(Id id) const;

  Id stored_;
  std::atomic<Id> size_;
  std::unique_ptr<std::atomic<const Value*>[]> pages_;
  std::unique_ptr<State> state_;
};

}  // namespace tarski
