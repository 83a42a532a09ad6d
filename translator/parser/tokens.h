#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "translator/parser/lexer.h"

namespace tarski::parser {

/// The height that a syntax tree may reach. Later stages recurse on the tree, and rely on this.
inline constexpr uint32_t kMaxNesting = 500;

/// A position in a text's tokens. A `what` is a symbol, or a keyword in capitals, which matches in any case.
class Tokens {
 public:
  /// Advice to add to a syntax error at the next token, or "".
  using Advisor = std::string_view (*)(const Tokens&);

  /// The text outlives this object.
  explicit Tokens(std::string_view text, Advisor advisor = nullptr);

  const Token& Peek(size_t ahead = 0) const;
  bool Is(Token::Kind kind, size_t ahead = 0) const { return Peek(ahead).kind == kind; }
  /// A word before `#` is an object's class, and never a keyword.
  bool Is(std::string_view what, size_t ahead = 0) const;
  bool IsAny(std::initializer_list<std::string_view> choices, size_t ahead = 0) const;
  bool IsName(size_t ahead = 0) const { return Is(Token::Kind::kWord, ahead) || Is(Token::Kind::kQuotedName, ahead); }
  bool IsNumber(size_t ahead = 0) const { return Is(Token::Kind::kInteger, ahead) || Is(Token::Kind::kFloat, ahead); }

  const Token& Take();
  /// Takes a name, a string, a key or a parameter, and gives what it stands for.
  std::string TakeText() { return Decode(text_, Take()); }
  bool Accept(std::string_view what);
  /// `expected` words the error, where more than `what` could stand here.
  void Expect(std::string_view what, std::string_view expected = {});

  uint32_t offset() const { return Peek().span.begin; }
  /// From an earlier offset() to the end of the last token taken.
  Span From(uint32_t begin) const;
  std::string_view Written(Span span) const { return text_.substr(span.begin, span.end - span.begin); }
  std::string_view Written(size_t ahead = 0) const { return Written(Peek(ahead).span); }

  /// Throws "expected ..., found ..." at the next token.
  [[noreturn]] void Unexpected(std::string_view expected) const;
  [[noreturn]] void Fail(std::string_view message) const { Fail(Peek().span, message); }
  [[noreturn]] static void Fail(Span span, std::string_view message);

  /// Holds the tree under kMaxNesting while one subtree is parsed.
  class Nesting {
   public:
    /// What is parsed during its life lies `levels` deeper.
    explicit Nesting(Tokens& tokens, uint32_t levels = 1);
    ~Nesting();
    Nesting(const Nesting&) = delete;
    Nesting& operator=(const Nesting&) = delete;

    /// All that was parsed during its life goes under a new root, as with each `+` of a sum.
    void Wrap() { Reach(tokens_.deepest_ + 1); }

   private:
    void Reach(uint32_t depth);

    Tokens& tokens_;
    uint32_t outer_depth_;
    uint32_t outer_deepest_;
  };

 private:
  std::string_view text_;
  Advisor advisor_;
  std::vector<Token> tokens_;
  size_t next_ = 0;
  uint32_t depth_ = 0;
  uint32_t deepest_ = 0;
};

/// With its ASCII letters in lower case.
std::string Lowered(std::string_view word);

}  // namespace tarski::parser
