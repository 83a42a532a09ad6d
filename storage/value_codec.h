#pragma once

#include <bit>
#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "algebra/database.h"

// A value's code: the bytes that stand for it in the dictionary. Equal values have equal codes. A code does not say
// where it ends, and neighbouring numbers or keys differ only in their last bytes.
namespace tarski::storage {

/// Codes of values, end to end.
struct Codes {
  std::string bytes;
  std::vector<size_t> starts{0};  ///< And the end of the last.

  size_t size() const { return starts.size() - 1; }
  std::string_view operator[](size_t index) const {
    return {bytes.data() + starts[index], starts[index + 1] - starts[index]};
  }
  /// For a loop that reads the code at the right value of each pair, and has reached `at`.
  void FetchAhead(std::span<const Pair> pairs, size_t at) const {
    constexpr size_t kAhead = 8;
    if (at + 2 * kAhead >= pairs.size()) return;
    __builtin_prefetch(&starts[pairs[at + 2 * kAhead].right]);
    __builtin_prefetch(bytes.data() + starts[pairs[at + kAhead].right]);
  }
  /// Ends the code that has been appended to `bytes`.
  void EndCode() { starts.push_back(bytes.size()); }
};

/// Appends the code. Throws on null, on a set, and on a link inside a tuple.
void EncodeValue(const Value& value, std::string& out);
/// A link with a serial takes it from its id.
Value DecodeValue(std::string_view code, Id id = kNoId);
Value::Kind KindOfCode(std::string_view code);

/// The serial of the link that was made with this id.
inline uint64_t SerialOf(Id id) { return uint64_t{id} + 1; }

/// What precedes the text in the code of a string, and the key in that of an object.
std::string StringPrefix();
std::string ObjectPrefix(std::string_view class_name);
void EncodeLink(std::string_view edge, Id source, Id target, bool has_serial, std::string& out);

inline constexpr uint8_t kNaturalTag = 16;
inline constexpr uint8_t kNegativeTag = 32;
inline constexpr size_t kMaxIntegerCode = 9;

/// Writes kMaxIntegerCode bytes, and returns how many of them are the code.
inline size_t EncodeInteger(int64_t integer, char* out) {
  const auto magnitude = static_cast<uint64_t>(integer < 0 ? ~integer : integer);
  const unsigned length = (std::bit_width(magnitude | 1) + 7) / 8;
  const uint64_t bytes = __builtin_bswap64(magnitude << (64 - 8 * length));
  out[0] = static_cast<char>((integer < 0 ? kNegativeTag : kNaturalTag) + length);
  std::memcpy(out + 1, &bytes, 8);
  return length + 1;
}

}  // namespace tarski::storage
