#include "translator/parser/literals.h"

#include <charconv>

#include "translator/parser/utf8.h"

namespace tarski::parser {
namespace {

using Kind = Token::Kind;

bool AtNumber(const Tokens& tokens) { return tokens.IsNumber(tokens.Is("-") ? 1 : 0); }
bool AtObject(const Tokens& tokens) { return tokens.IsName() && tokens.Is(Kind::kKey, 1); }
bool AtDate(const Tokens& tokens) { return tokens.Is("DATE") && tokens.Is(Kind::kString, 1); }

template <typename Number>
bool Convert(std::string_view digits, Number& number) {
  return std::from_chars(digits.data(), digits.data() + digits.size(), number).ec == std::errc();
}

Value ParseNumber(Tokens& tokens) {
  const uint32_t begin = tokens.offset();
  std::string digits = tokens.Accept("-") ? "-" : "";
  digits += tokens.Written();
  if (tokens.Take().kind == Kind::kInteger) {
    if (int64_t integer = 0; Convert(digits, integer)) return Value::Int(integer);
    Tokens::Fail(tokens.From(begin), "overflow: " + Excerpt(digits) + " is out of the range of a 64-bit integer");
  }
  if (double real = 0; Convert(digits, real)) return Value::Float(real);
  Tokens::Fail(tokens.From(begin), "overflow: " + Excerpt(digits) + " is out of the range of a float");
}

Value ParseTuple(Tokens& tokens) {
  const Tokens::Nesting nesting(tokens);
  const uint32_t begin = tokens.offset();
  tokens.Expect("[");
  std::vector<Value> items;
  if (!tokens.Is("]")) {
    do {
      items.push_back(ParseConstant(tokens));
    } while (tokens.Accept(","));
  }
  tokens.Expect("]", "`,` or `]`");
  try {
    return Value::Tuple(std::move(items));
  } catch (const Error& error) {
    throw Error(error.code(), error.what(), tokens.From(begin));
  }
}

}  // namespace

bool AtScalar(const Tokens& tokens) {
  return tokens.Is(Kind::kString) || AtNumber(tokens) || AtObject(tokens) || AtDate(tokens) ||
         tokens.IsAny({"TRUE", "FALSE"});
}

Value ParseConstant(Tokens& tokens) {
  if (tokens.Is(Kind::kString)) return Value::String(tokens.TakeText());
  if (AtNumber(tokens)) return ParseNumber(tokens);
  if (AtObject(tokens)) {
    const std::string class_name = tokens.TakeText();
    return Value::Object(class_name, tokens.TakeText());
  }
  if (AtDate(tokens)) {
    tokens.Take();
    const Span span = tokens.Peek().span;
    if (const auto days = ParseDate(tokens.TakeText())) return Value::Date(*days);
    Tokens::Fail(span, Excerpt(tokens.Written(span)) + " is not a date; write a day of the calendar as 'YYYY-MM-DD'");
  }
  if (tokens.Accept("TRUE")) return Value::Bool(true);
  if (tokens.Accept("FALSE")) return Value::Bool(false);
  if (tokens.Is("[")) return ParseTuple(tokens);
  tokens.Unexpected("a literal, such as 'text' in quotes, 42, true, DATE '1997-03-24', Person#42 or [1, 2]");
}

uint64_t ParseNatural(Tokens& tokens, std::string_view expected) {
  if (!tokens.Is(Kind::kInteger)) tokens.Unexpected(expected);
  return ParseNumber(tokens).integer();
}

}  // namespace tarski::parser
