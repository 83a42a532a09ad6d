#pragma once

#include "algebra/value.h"
#include "translator/parser/tokens.h"

namespace tarski::parser {

/// Whether a string, a number with or without a sign, a boolean, a date or an object comes next.
bool AtScalar(const Tokens& tokens);
/// A scalar, or a tuple of constants.
Value ParseConstant(Tokens& tokens);
/// A whole number without a sign. `expected` words the error.
uint64_t ParseNatural(Tokens& tokens, std::string_view expected);

}  // namespace tarski::parser
