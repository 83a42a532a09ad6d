#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "algebra/error.h"

/// The lexer and the token reader serve both TQL and the algebra.
namespace tarski::parser {

inline constexpr size_t kMaxScriptBytes = size_t{16} << 20;

struct Token {
  enum class Kind : uint8_t {
    kEnd,
    kWord,  ///< A keyword or a name: only the place tells which.
    kQuotedName,
    kString,
    kInteger,  ///< Without a sign, as for kFloat.
    kFloat,
    kKey,        ///< The `#42` of an object.
    kParameter,  ///< `$name`.
    kSymbol,     ///< An arrow is several symbols, so that `a<-1` stays a comparison.
  };

  Kind kind = Kind::kEnd;
  bool starts_line = false;
  Span span;
};

/// The last token is kEnd. Throws Error for a text that is too long, is not UTF-8, or holds something that is no token.
std::vector<Token> Tokenize(std::string_view text);

/// What a name, a string, a key or a parameter stands for, without its sigil, quotes and escapes.
std::string Decode(std::string_view text, const Token& token);

}  // namespace tarski::parser
