#pragma once

#include <optional>
#include <string_view>

#include "client/files/reading_progress.h"

namespace tarski {

/// The attributes of an element.
class XmlAttributes {
 public:
  /// Names and values in turn, up to a null.
  explicit XmlAttributes(const char** pairs) : pairs_(pairs) {}

  std::optional<std::string_view> operator[](std::string_view name) const {
    for (const char** pair = pairs_; *pair != nullptr; pair += 2) {
      if (name == pair[0]) return pair[1];
    }
    return std::nullopt;
  }

 private:
  const char** pairs_;
};

/// Receives a document. Elements are named without their prefix. An InputError that it throws gains the file and line.
class XmlHandler {
 public:
  virtual ~XmlHandler() = default;

  virtual void Open(std::string_view element, const XmlAttributes& attributes) = 0;
  virtual void Text(std::string_view text) = 0;
  virtual void Close(std::string_view element) = 0;
};

/// Fetches nothing: an external entity is an error. Throws InputError.
void ParseXml(const TextFile& file, XmlHandler& handler, ReadingProgress progress);

}  // namespace tarski
