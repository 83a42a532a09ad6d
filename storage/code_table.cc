#include "storage/code_table.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "algebra/error.h"
#include "storage/pair_sort.h"

namespace tarski::storage {
namespace {

constexpr size_t kShortCode = 11;
/// A short code is read as twelve bytes.
constexpr size_t kPadding = 12;
/// The top byte of a tag is the length of a short code, or this.
constexpr uint32_t kLong = 0xFFU << 24;
/// The word of a long code is its start and then its length.
constexpr unsigned kLengthBits = 26;
/// How many slots are fetched at a time.
constexpr size_t kGroup = 64;

}  // namespace

struct CodeTable::Probe {
  uint64_t word = 0;
  uint32_t tag = 0;
  uint64_t hash = 0;

  Probe() = default;
  /// The code is followed by padding.
  explicit Probe(std::string_view code) {
    const size_t size = code.size();
    if (size > kShortCode) {
      hash = XXH3_64bits(code.data(), size);
      tag = kLong | static_cast<uint32_t>(hash >> 40);
      return;
    }
    std::memcpy(&word, code.data(), 8);
    std::memcpy(&tag, code.data() + 8, 4);
    word &= size >= 8 ? UINT64_MAX : (uint64_t{1} << (8 * size)) - 1;
    tag = (size > 8 ? tag & ((1U << (8 * (size - 8))) - 1) : 0) | size << 24;
    hash = (word ^ (word >> 32) ^ (tag * 0xC2B2AE3D27D4EB4FULL)) * 0x9E3779B97F4A7C15ULL;
    hash = (hash ^ (hash >> 32)) * 0xD6E8FEB86659FD93ULL;
    hash ^= hash >> 32;
  }

  static Probe OfUnpadded(std::string_view code) {
    if (code.size() > kShortCode) return Probe(code);
    std::array<char, kPadding> padded{};
    std::copy(code.begin(), code.end(), padded.begin());
    return Probe({padded.data(), code.size()});
  }

  bool is_long() const { return tag >= kLong; }
};

std::vector<Id> CodeTable::Intern(Codes column) {
  column.bytes.append(kPadding, '\0');
  std::vector<Id> ids(column.size());
  std::array<Probe, kGroup> probes;
  for (size_t first = 0; first < ids.size(); first += kGroup) {
    const size_t count = std::min(kGroup, ids.size() - first);
    Reserve(codes_.size() + count);
    const size_t mask = slots_.size() - 1;
    bool any_long = false;
    for (size_t i = 0; i < count; ++i) {
      probes[i] = Probe(column[first + i]);
      any_long |= probes[i].is_long();
      __builtin_prefetch(&slots_[probes[i].hash & mask]);
    }
    for (size_t i = 0; any_long && i < count; ++i) {
      const Slot& slot = slots_[probes[i].hash & mask];
      if (slot.tag >= kLong) __builtin_prefetch(codes_.bytes.data() + (slot.word >> kLengthBits));
    }
    for (size_t i = 0; i < count; ++i) ids[first + i] = Insert(probes[i], column[first + i]);
  }
  return ids;
}

Id CodeTable::Intern(std::string_view code) {
  Reserve(codes_.size() + 1);
  return Insert(Probe::OfUnpadded(code), code);
}

Id CodeTable::Find(std::string_view code) const {
  return slots_.empty() ? kNoId : slots_[Locate(Probe::OfUnpadded(code), code)].id;
}

inline size_t CodeTable::Locate(const Probe& probe, std::string_view code) const {
  const size_t mask = slots_.size() - 1;
  for (size_t index = probe.hash & mask;; index = (index + 1) & mask) {
    const Slot& slot = slots_[index];
    if (slot.tag != probe.tag) {
      if (slot.id == kNoId) return index;
    } else if (!probe.is_long() ? slot.word == probe.word
                                : code == std::string_view(codes_.bytes.data() + (slot.word >> kLengthBits),
                                                           slot.word & ((1U << kLengthBits) - 1))) {
      return index;
    }
  }
}

inline Id CodeTable::Insert(const Probe& probe, std::string_view code) {
  Slot& slot = slots_[Locate(probe, code)];
  if (slot.id == kNoId) {
    const uint64_t word = probe.is_long() ? codes_.bytes.size() << kLengthBits | code.size() : probe.word;
    slot = {word, probe.tag, static_cast<Id>(codes_.size())};
    codes_.bytes += code;
    codes_.EndCode();
  }
  return slot.id;
}

void CodeTable::Reserve(size_t codes) {
  if (codes * 3 <= slots_.size() * 2) return;
  if (codes >= kNoId) throw Error(ErrorCode::kExhausted, "the write has more distinct values than ids can number");
  // The codes have all that the slots had, so the old table is freed first.
  Seal();
  slots_.resize(std::bit_ceil(codes * 2));
  const size_t mask = slots_.size() - 1;
  codes_.bytes.append(kPadding, '\0');
  std::array<Probe, kGroup> probes;
  for (size_t first = 0; first < codes_.size(); first += kGroup) {
    CheckBudget();
    const size_t count = std::min(kGroup, codes_.size() - first);
    for (size_t i = 0; i < count; ++i) {
      probes[i] = Probe(codes_[first + i]);
      __builtin_prefetch(&slots_[probes[i].hash & mask]);
    }
    for (size_t i = 0; i < count; ++i) {
      const Probe& probe = probes[i];
      const Id id = first + i;
      size_t index = probe.hash & mask;
      while (slots_[index].id != kNoId) index = (index + 1) & mask;
      slots_[index] = {probe.is_long() ? codes_.starts[id] << kLengthBits | codes_[id].size() : probe.word, probe.tag,
                       id};
    }
  }
  codes_.bytes.resize(codes_.starts.back());
}

}  // namespace tarski::storage
