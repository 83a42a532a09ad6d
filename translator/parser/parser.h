#pragma once

#include <string>
#include <string_view>

#include "translator/syntax.h"

namespace tarski {

/// Throws Error, with a span, for bad syntax and for a script beyond the limits on size and nesting.
syntax::Script ParseScript(std::string text);

/// One literal, which may be a tuple or a set of literals: the text of a parameter.
Value ParseLiteral(std::string_view text);

}  // namespace tarski
