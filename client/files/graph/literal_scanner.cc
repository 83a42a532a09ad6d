#include "client/files/graph/literal_scanner.h"

#include <charconv>

#include "client/files/input_error.h"
#include "client/files/text/unicode.h"

namespace tarski {
namespace {

/// More than the database allows, and little enough for the stack.
constexpr int kDeepestValue = 40;

bool IsDigit(char c) { return c >= '0' && c <= '9'; }
bool IsWordByte(char c) { return IsDigit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

}  // namespace

bool LiteralScanner::AtEnd() {
  while (at_ < end_ && (text_[at_] == ' ' || text_[at_] == '\t')) ++at_;
  return at_ == end_;
}

char LiteralScanner::Peek() { return AtEnd() ? '\0' : text_[at_]; }

bool LiteralScanner::Accept(std::string_view token) {
  if (AtEnd() || !text_.substr(at_, end_ - at_).starts_with(token)) return false;
  const size_t after = at_ + token.size();
  if (IsWordByte(token.back()) && after < end_ && (IsWordByte(text_[after]) || text_[after] == '#')) return false;
  at_ = after;
  return true;
}

void LiteralScanner::Expect(std::string_view token) {
  if (!Accept(token)) Fail("expected `" + std::string(token) + "`");
}

std::string_view LiteralScanner::Word() {
  const size_t start = at_;
  while (at_ < end_ && IsWordByte(text_[at_])) ++at_;
  if (at_ == start) Fail("expected a name or a value");
  return text_.substr(start, at_ - start);
}

std::string LiteralScanner::Name() {
  if (Peek() == '"') return Escaped('"');
  if (Peek() != '`') return std::string(Word());
  std::string name;
  for (++at_; at_ < end_; ++at_) {
    if (text_[at_] == '`') {
      ++at_;
      if (at_ == end_ || text_[at_] != '`') return name;
    }
    name += text_[at_];
  }
  Fail("the backtick is never closed");
}

std::string LiteralScanner::String() {
  if (Peek() != '\'') Fail("expected a string in single quotes");
  return Escaped('\'');
}

std::string LiteralScanner::Escaped(char quote) {
  constexpr std::string_view kLetters = "nrt\\'\"";
  constexpr std::string_view kMeanings = "\n\r\t\\'\"";
  std::string value;
  for (++at_; at_ < end_;) {
    const char c = text_[at_++];
    if (c == quote) return value;
    if (c != '\\' || at_ == end_) {
      value += c;
    } else if (const size_t known = kLetters.find(text_[at_]); known != std::string_view::npos) {
      value += kMeanings[known];
      ++at_;
    } else {
      unsigned code = 0;
      const char* digits = text_.data() + at_ + 1;
      const bool whole =
          text_[at_] == 'u' && at_ + 5 <= end_ && std::from_chars(digits, digits + 4, code, 16).ptr == digits + 4;
      if (!whole || (code >= 0xD800 && code < 0xE000)) Fail("this is no escape");
      AppendCodePoint(static_cast<int>(code), value);
      at_ += 5;
    }
  }
  Fail("the quote is never closed");
}

Datum LiteralScanner::Number() {
  const std::string_view rest = text_.substr(at_, end_ - at_);
  const std::string_view spelled = rest.substr(0, rest.find_first_not_of("0123456789+-.eE"));
  Datum number = Datum::Float(0);
  if (const auto integer = PlainInteger(spelled)) {
    number = Datum::Int(*integer);
  } else {
    const auto [stop, error] = std::from_chars(spelled.data(), spelled.data() + spelled.size(), number.real);
    if (error != std::errc() || stop != spelled.data() + spelled.size() ||
        spelled.find_first_of(".eE") == std::string_view::npos) {
      Fail("this is no number that the database holds");
    }
  }
  at_ += spelled.size();
  return number;
}

Datum LiteralScanner::Value(int depth) {
  if (depth > kDeepestValue) Fail("the value is nested too deeply");
  const char first = Peek();
  if (first == '\'') return Datum::Text(String());
  if (first == '-' || IsDigit(first)) return Number();
  if (first == '[' || (first == '{' && depth == 0)) {
    ++at_;
    Datum list{first == '[' ? Datum::Kind::kTuple : Datum::Kind::kSet};
    while (!Accept(first == '[' ? "]" : "}")) {
      if (!list.items.empty()) Expect(",");
      list.items.push_back(Value(depth + 1));
    }
    return list;
  }
  if (Accept("true")) return Datum::Bool(true);
  if (Accept("false")) return Datum::Bool(false);
  if (Accept("DATE")) {
    const auto days = IsoDay(String());
    if (!days) Fail("the date is not a day spelled YYYY-MM-DD");
    return Datum::Date(*days);
  }
  const std::string class_name = Name();
  Expect("#");
  return Datum::Object(class_name, Peek() == '\'' ? String() : std::string(Word()));
}

void LiteralScanner::Fail(const std::string& cause) const {
  throw InputError(PointAt(file_name_, text_, at_, at_ + 1, cause));
}

}  // namespace tarski
