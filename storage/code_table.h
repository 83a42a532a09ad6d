#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "storage/value_codec.h"

namespace tarski::storage {

/// Numbers the distinct values of a load from 0, in the order that they come. It is a hash table of its own because
/// a load spends its time on this table's cache misses: it takes whole columns, and fetches their slots ahead.
class CodeTable {
 public:
  /// A number for each code.
  std::vector<Id> Intern(Codes column);

  const Codes& codes() const { return codes_; }
  /// Frees what only Intern needs.
  void Seal() { slots_ = std::vector<Slot>(); }

 private:
  /// A short code is held in `word` and `tag` themselves; a long one is compared by its hash and then in `codes_`.
  struct Slot {
    uint64_t word = 0;
    uint32_t tag = 0;
    Id id = kNoId;
  };
  struct Probe;

  void Reserve(size_t codes);
  Id Insert(const Probe& probe, std::string_view code);

  Codes codes_;
  std::vector<Slot> slots_;
};

}  // namespace tarski::storage
