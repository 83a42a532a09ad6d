#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace tarski {

/// The encoding that a byte-order mark shows, or that the zero bytes of unmarked UTF-16 do. Empty if neither.
std::string MarkedEncoding(std::string_view bytes);

/// The encoding in an XML declaration, or empty.
std::string DeclaredEncoding(std::string_view bytes);

/// The legacy code page in which a sample that is not UTF-8 reads most like words. Windows-1252 wins ties.
std::string GuessCodePage(std::string_view sample);

bool IsKnownEncoding(const std::string& name);
bool NamesUtf8(const std::string& name);

/// Hands over the bytes as UTF-8, piece by piece. Returns false at the first that means nothing in the encoding.
bool Decode(std::string_view bytes, const std::string& encoding, const std::function<void(std::string_view)>& take);

}  // namespace tarski
