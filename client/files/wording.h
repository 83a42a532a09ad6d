#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace tarski {

/// "12,345".
inline std::string Grouped(uint64_t number) {
  std::string digits = std::to_string(number);
  for (size_t at = digits.size(); at > 3; at -= 3) digits.insert(at - 3, ",");
  return digits;
}

/// "1 row", "12,345 rows". The plural is the noun with an s unless it is given.
inline std::string Count(uint64_t count, const std::string& noun, const std::string& plural = "") {
  return Grouped(count) + " " + (count == 1 ? noun : plural.empty() ? noun + "s" : plural);
}

inline std::string Joined(const std::vector<std::string>& items, const std::string& separator = ", ") {
  std::string text;
  for (size_t i = 0; i < items.size(); ++i) text += (i == 0 ? "" : separator) + items[i];
  return text;
}

}  // namespace tarski
