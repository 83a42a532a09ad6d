#pragma once

#include <bit>
#include <cstring>
#include <string>
#include <string_view>

#include "algebra/value.h"

// A value's code: the bytes that stand for it in the dictionary. Equal values have equal codes. A code does not say
// where it ends, and neighbouring numbers or keys differ only in their last bytes.
namespace tarski::storage {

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
