#pragma once

#include <compare>
#include <cstdint>
#include <string>

namespace tarski::storage {

/// The column families.
enum class Family : uint8_t { kCatalog, kDictionary, kForward, kInverse };
inline constexpr unsigned kFamilies = 4;

/// One page of a relation or of the dictionary: the unit that is decoded and cached.
struct PageKey {
  Family family = Family::kForward;
  uint32_t relation = 0;
  uint32_t page = 0;  ///< Below 2^24.

  uint64_t Packed() const { return uint64_t{static_cast<uint8_t>(family)} << 56 | uint64_t{relation} << 24 | page; }
  auto operator<=>(const PageKey&) const = default;
};

/// A page is a head record, part 0, and any further parts that the head names. So every read is a point lookup.
struct RecordKey {
  PageKey page;
  uint64_t part = 0;

  /// The key within its column family.
  std::string Bytes() const;
  auto operator<=>(const RecordKey&) const = default;
};

/// The records of one state of the database.
class Records {
 public:
  virtual ~Records() = default;
  /// Empty where there is none.
  virtual std::string Get(const RecordKey& key) const = 0;
};

}  // namespace tarski::storage
