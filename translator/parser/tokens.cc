#include "translator/parser/tokens.h"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/budget.h"
#include "translator/parser/utf8.h"

namespace tarski::parser {
namespace {

char Lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

}  // namespace

Tokens::Tokens(std::string_view text, Advisor advisor) : text_(text), advisor_(advisor), tokens_(Tokenize(text)) {}

const Token& Tokens::Peek(size_t ahead) const { return tokens_[std::min(next_ + ahead, tokens_.size() - 1)]; }

bool Tokens::Is(std::string_view what, size_t ahead) const {
  const Token& token = Peek(ahead);
  if (token.span.end - token.span.begin != what.size()) return false;
  return std::equal(what.begin(), what.end(), text_.begin() + token.span.begin,
                    [](char a, char b) { return Lower(a) == Lower(b); }) &&
         (token.kind == Token::Kind::kSymbol || !Is(Token::Kind::kKey, ahead + 1));
}

bool Tokens::IsAny(std::initializer_list<std::string_view> choices, size_t ahead) const {
  return std::any_of(choices.begin(), choices.end(), [&](std::string_view what) { return Is(what, ahead); });
}

const Token& Tokens::Take() {
  if (const Budget* budget = Budget::Current()) budget->Check();
  const Token& token = Peek();
  if (token.kind != Token::Kind::kEnd) ++next_;
  return token;
}

bool Tokens::Accept(std::string_view what) {
  if (!Is(what)) return false;
  Take();
  return true;
}

void Tokens::Expect(std::string_view what, std::string_view expected) {
  if (!Accept(what)) Unexpected(expected.empty() ? fmt::format("`{}`", what) : std::string(expected));
}

Span Tokens::From(uint32_t begin) const {
  return {begin, next_ == 0 ? begin : std::max(begin, tokens_[next_ - 1].span.end)};
}

void Tokens::Unexpected(std::string_view expected) const {
  const std::string found = Is(Token::Kind::kEnd) ? "the end of the text" : "`" + Excerpt(Written()) + "`";
  const std::string_view advice = advisor_ == nullptr ? std::string_view() : advisor_(*this);
  Fail(fmt::format("expected {}, found {}{}{}", expected, found, advice.empty() ? "" : "; ", advice));
}

void Tokens::Fail(Span span, std::string_view message) { throw Error(ErrorCode::kInvalid, std::string(message), span); }

Tokens::Nesting::Nesting(Tokens& tokens, uint32_t levels)
    : tokens_(tokens), outer_depth_(tokens.depth_), outer_deepest_(tokens.deepest_) {
  Reach(outer_depth_ + levels);
  tokens_.depth_ += levels;
}

Tokens::Nesting::~Nesting() {
  tokens_.depth_ = outer_depth_;
  tokens_.deepest_ = std::max(tokens_.deepest_, outer_deepest_);
}

void Tokens::Nesting::Reach(uint32_t depth) {
  if (depth > kMaxNesting) {
    throw Error(ErrorCode::kExhausted,
                fmt::format("nested too deeply: the limit on nesting is {} levels of brackets and chained operators",
                            kMaxNesting),
                tokens_.Peek().span);
  }
  tokens_.deepest_ = depth;
}

std::string Lowered(std::string_view word) {
  std::string lowered(word);
  std::transform(lowered.begin(), lowered.end(), lowered.begin(), Lower);
  return lowered;
}

}  // namespace tarski::parser
