#pragma once

#include <cstdint>
#include <string>
#include <string_view>

// The few number and text forms that records are made of.
namespace tarski::storage {

/// Throws Error(kCorrupt).
[[noreturn]] void ThrowDamaged(std::string_view what);

/// Seven bits a byte, lowest first.
inline void PutNumber(std::string& out, uint64_t number) {
  for (; number >= 0x80; number >>= 7) out += static_cast<char>(number | 0x80);
  out += static_cast<char>(number);
}

/// Highest byte first, so that keys sort as their numbers do.
inline void PutFixed(std::string& out, uint64_t number, unsigned bytes) {
  while (bytes-- > 0) out += static_cast<char>(number >> (8 * bytes));
}

inline void PutText(std::string& out, std::string_view text) {
  PutNumber(out, text.size());
  out += text;
}

/// Reads what the functions above wrote, and throws rather than read past the end.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  bool done() const { return rest_.empty(); }
  std::string_view rest() const { return rest_; }

  std::string_view Bytes(uint64_t count) {
    if (count > rest_.size()) ThrowDamaged("a record ends too early");
    const std::string_view bytes = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return bytes;
  }
  uint64_t Fixed(unsigned bytes) {
    uint64_t number = 0;
    for (const char byte : Bytes(bytes)) number = number << 8 | static_cast<uint8_t>(byte);
    return number;
  }
  uint64_t Number() {
    uint64_t number = 0;
    for (unsigned shift = 0; shift < 64; shift += 7) {
      const uint64_t byte = Fixed(1);
      number |= (byte & 0x7F) << shift;
      if (byte < 0x80) return number;
    }
    ThrowDamaged("a number is too long");
  }
  std::string_view Text() { return Bytes(Number()); }

 private:
  std::string_view rest_;
};

}  // namespace tarski::storage
