#pragma once

#include "algebra/error.h"
#include "tests/fuzz/fuzzer.h"
#include "translator/parser/utf8.h"

namespace tarski {

/// Runs `parse`. If that refuses the input, the error must be one that the API can carry and the tool can point at.
template <typename Parse>
void CheckRefusal(std::string_view input, const Parse& parse) {
  try {
    parse();
  } catch (const Error& error) {
    Require(!parser::FindInvalidUtf8(error.what()), "the message is UTF-8");
    Require(error.span() && error.span()->begin <= error.span()->end && error.span()->end <= input.size(),
            "the error has a place in the script");
  }
}

}  // namespace tarski
