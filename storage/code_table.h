#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "storage/value_codec.h"

namespace tarski::storage {

/// Numbers distinct codes from 0, in the order that they come. It is a hash table of its own because a bulk write
/// spends its time on this table's cache misses: a short code lies in its slot, and a column's slots are fetched ahead.
class CodeTable {
 public:
  /// A number for each code.
  std::vector<Id> Intern(Codes column);
  Id Intern(std::string_view code);
  /// kNoId if the code has no number.
  Id Find(std::string_view code) const;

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
  /// The slot that has the code, or else the free one where it belongs.
  size_t Locate(const Probe& probe, std::string_view code) const;
  Id Insert(const Probe& probe, std::string_view code);

  Codes codes_;
  std::vector<Slot> slots_;
};

}  // namespace tarski::storage
