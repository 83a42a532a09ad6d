#pragma once

#include <string_view>

#include "tarski/v1/value.pb.h"

namespace tarski {

/// Throws unless the lengths cut the bytes into valid UTF-8 texts within the limit on a value's size.
void RequireTexts(const v1::Column::Texts& texts);

/// Validates a column of texts and visits its cells, without making a Value of each.
template <typename Visit>
void ForEachText(const v1::Column::Texts& texts, const Visit& visit) {
  RequireTexts(texts);
  const char* next = texts.utf8().data();
  for (const uint32_t length : texts.lengths()) {
    visit(std::string_view(next, length));
    next += length;
  }
}

}  // namespace tarski
