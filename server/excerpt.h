#pragma once

#include <string>
#include <string_view>

namespace tarski {

/// A user's text made fit for a proto string: bytes that are not UTF-8 become U+FFFD, and what goes beyond about
/// `max_bytes` becomes "...".
std::string Excerpt(std::string_view text, size_t max_bytes);

}  // namespace tarski
