#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace tarski::shell {

enum class Language { kTql, kAlgebra };

/// As much as the shell must know of a script before it sends it: where its statements end, and what is still open.
struct Scan {
  struct Token {
    std::string_view text;
    size_t depth = 0;  ///< The brackets around it.
  };

  /// `script` must outlive this object.
  explicit Scan(std::string_view script);

  /// TQL is complete at a semicolon, and the algebra at the end of any line where no bracket is open.
  bool IsComplete(Language language) const;

  std::vector<Token> tokens;
  size_t depth = 0;
  /// The quote that is not closed, `*` within a block comment, or 0.
  char open = 0;
  /// Whether a line break matters: it ends a comment, or lies in a string.
  bool needs_lines = false;
};

/// A statement that ends in DEFINE.
struct Definition {
  std::string name;  ///< As it was written.
  std::string text;
};

std::vector<Definition> FindDefinitions(std::string_view script);

bool IsWordByte(char byte);

}  // namespace tarski::shell
