#pragma once

#include <string>

#include "translator/syntax.h"

namespace tarski {

/// A syntax tree as text that shows its structure: every operator is written before its operands, in parentheses.
std::string Outline(const syntax::Expression& expression);
std::string Outline(const syntax::Path& path);
std::string Outline(const syntax::Pattern& pattern);

}  // namespace tarski
