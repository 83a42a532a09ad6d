#include "server/excerpt.h"

#include <algorithm>
#include <bit>

#include "storage/wire.h"

namespace tarski {

std::string Excerpt(std::string_view text, size_t max_bytes) {
  std::string excerpt;
  while (!text.empty() && excerpt.size() < max_bytes) {
    const std::string_view character = text.substr(0, std::max(1, std::countl_one(static_cast<uint8_t>(text[0]))));
    const bool valid = IsUtf8(character);
    excerpt += valid ? character : "\uFFFD";
    text.remove_prefix(valid ? character.size() : 1);
  }
  return text.empty() ? excerpt : excerpt + "...";
}

}  // namespace tarski
