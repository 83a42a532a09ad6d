#include "translator/parser/lexer.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "algebra/budget.h"
#include "translator/parser/utf8.h"

namespace tarski::parser {
namespace {

[[noreturn]] void Fail(size_t begin, size_t end, const std::string& message) {
  throw Error(ErrorCode::kInvalid, message, Span{static_cast<uint32_t>(begin), static_cast<uint32_t>(end)});
}

bool IsDigit(char32_t c) { return c >= '0' && c <= '9'; }
bool IsQuote(char c) { return c == '\'' || c == '"' || c == '`'; }

/// Includes what pasting from a web page brings along, and the byte order mark.
bool IsSpace(char32_t c) {
  return c == ' ' || (c >= '\t' && c <= '\r') || c == 0xA0 || (c >= 0x2000 && c <= 0x200B) || c == 0x2028 ||
         c == 0x2029 || c == 0x202F || c == 0x3000 || c == 0xFEFF;
}

/// Beyond ASCII, everything counts as a letter but spaces and the blocks of punctuation and symbols.
bool IsWordPart(char32_t c) {
  if (c < 0x80) return IsDigit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
  return c >= 0xC0 && c != 0xD7 && c != 0xF7 && (c < 0x2000 || c > 0x2BFF) && !IsSpace(c);
}

class Lexer {
 public:
  explicit Lexer(std::string_view text) : text_(text) {}

  Token Next() {
    const size_t gap = at_;
    SkipSpaceAndComments();
    const size_t begin = at_;
    const bool starts_line = text_.substr(gap, begin - gap).find_first_of("\r\n") != std::string_view::npos;
    const Token::Kind kind = Scan(/*follows_space=*/begin > gap);
    return {kind, starts_line, {static_cast<uint32_t>(begin), static_cast<uint32_t>(at_)}};
  }

 private:
  char Byte(size_t ahead = 0) const { return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0'; }
  Character Current() const { return FirstCharacter(text_.substr(at_)).value_or(Character{}); }

  bool SkipWhile(bool (*test)(char32_t)) {
    const size_t begin = at_;
    for (Character next = Current(); test(next.code); next = Current()) at_ += next.bytes;
    return at_ > begin;
  }

  void SkipSpaceAndComments() {
    for (SkipWhile(IsSpace); Byte() == '/' && (Byte(1) == '/' || Byte(1) == '*'); SkipWhile(IsSpace)) {
      if (Byte(1) == '/') {
        at_ = std::min(text_.find_first_of("\r\n", at_), text_.size());
        continue;
      }
      const size_t close = text_.find("*/", at_ + 2);
      if (close == std::string_view::npos) Fail(at_, at_ + 2, "this comment is never closed: expected `*/`");
      at_ = close + 2;
    }
  }

  Token::Kind Scan(bool follows_space) {
    if (at_ == text_.size()) return Token::Kind::kEnd;
    const char first = Byte();
    if (IsDigit(first) || (first == '.' && IsDigit(Byte(1)) && (follows_space || !FollowsOperand()))) {
      return ScanNumber();
    }
    if (SkipWhile(IsWordPart)) return Token::Kind::kWord;
    if (IsQuote(first)) {
      ScanQuoted();
      return first == '`' ? Token::Kind::kQuotedName : Token::Kind::kString;
    }
    if (first == '#') {
      ++at_;
      if (IsQuote(Byte())) {
        ScanQuoted();
      } else if (!SkipWhile(IsWordPart)) {
        Fail(at_ - 1, at_, "expected a key after `#`, as in Person#42 or Person#'Ann Lee'; a comment starts with `//`");
      }
      return Token::Kind::kKey;
    }
    if (first == '$') {
      ++at_;
      if (Byte() == '`') {
        ScanQuoted();
      } else if (!SkipWhile(IsWordPart)) {
        Fail(at_ - 1, at_, "expected the name of a parameter after `$`");
      }
      return Token::Kind::kParameter;
    }
    ScanSymbol();
    return Token::Kind::kSymbol;
  }

  bool FollowsOperand() const { return at_ > 0 && IsWordPart(static_cast<unsigned char>(text_[at_ - 1])); }

  Token::Kind ScanNumber() {
    const size_t begin = at_;
    SkipWhile(IsDigit);
    const size_t whole_end = at_;
    // A digit must follow the point, so that `1..3` is a range and `1.name` an attribute.
    if (Byte() == '.' && IsDigit(Byte(1))) {
      ++at_;
      SkipWhile(IsDigit);
    }
    const size_t sign = Byte(1) == '+' || Byte(1) == '-' ? 1 : 0;
    if ((Byte() == 'e' || Byte() == 'E') && IsDigit(Byte(1 + sign))) {
      at_ += 1 + sign;
      SkipWhile(IsDigit);
    }
    if (SkipWhile(IsWordPart)) {
      Fail(begin, at_,
           fmt::format("`{}` is not a number; a name that starts with a digit needs backticks",
                       Excerpt(text_.substr(begin, at_ - begin))));
    }
    return at_ == whole_end ? Token::Kind::kInteger : Token::Kind::kFloat;
  }

  void ScanQuoted() {
    const size_t begin = at_;
    const char quote = text_[at_++];
    while (at_ < text_.size()) {
      const char byte = text_[at_++];
      if (quote == '`' ? byte == '`' && Byte() == '`' : byte == '\\') {
        ++at_;
      } else if (byte == quote) {
        if (quote == '`' && at_ == begin + 2) Fail(begin, at_, "a name cannot be empty");
        return;
      }
    }
    Fail(begin, begin + 1,
         fmt::format("this {} is never closed: expected another {}", quote == '`' ? "name" : "string", quote));
  }

  void ScanSymbol() {
    static constexpr std::array<std::string_view, 8> kPairs = {"..", "<=", ">=", "<>", "!=", "=~", "+=", "-="};
    static constexpr std::string_view kSingles = "()[]{},;:.|/^!?*+-%<>=&";
    if (std::find(kPairs.begin(), kPairs.end(), text_.substr(at_, 2)) != kPairs.end()) {
      at_ += 2;
      return;
    }
    if (kSingles.find(Byte()) != std::string_view::npos) {
      ++at_;
      return;
    }
    const auto [code, bytes] = Current();
    const bool visible = code > 0x20 && (code < 0x7F || code > 0xA0);
    const std::string shown =
        visible ? fmt::format("`{}`", text_.substr(at_, bytes)) : fmt::format("U+{:04X}", static_cast<uint32_t>(code));
    const bool curly_quote = code >= 0x2018 && code <= 0x201F;
    Fail(at_, at_ + bytes, "unexpected character " + shown + (curly_quote ? "; use a straight quote, ' or \"" : ""));
  }

  std::string_view text_;
  size_t at_ = 0;
};

/// The code unit of a `\uXXXX` that the text starts with.
std::optional<char32_t> ReadCodeUnit(std::string_view text) {
  uint32_t unit = 0;
  if (text.size() < 6 || !text.starts_with("\\u")) return std::nullopt;
  if (std::from_chars(text.data() + 2, text.data() + 6, unit, 16).ptr != text.data() + 6) return std::nullopt;
  return unit;
}

/// Decodes the escape that `rest` starts with, at `offset` in the script, and returns its length.
size_t DecodeEscape(std::string_view rest, size_t offset, std::string& decoded) {
  static constexpr std::string_view kWritten = "ntr\\'\"";
  static constexpr std::string_view kMeant = "\n\t\r\\'\"";
  if (const size_t found = kWritten.find(rest[1]); found != std::string_view::npos) {
    decoded += kMeant[found];
    return 2;
  }
  if (rest[1] != 'u') {
    Fail(offset, offset + 1, R"(unknown escape: a string has \n \t \r \\ \' \" and \uXXXX; write \\ for a backslash)");
  }
  const auto unit = ReadCodeUnit(rest);
  if (!unit) Fail(offset, offset + 2, "expected four hexadecimal digits after \\u");
  if (*unit < 0xD800 || *unit > 0xDFFF) {
    AppendUtf8(*unit, decoded);
    return 6;
  }
  const char32_t low = ReadCodeUnit(rest.substr(6)).value_or(0);
  if (*unit > 0xDBFF || low < 0xDC00 || low > 0xDFFF) {
    Fail(offset, offset + 6, "this escape is half of a surrogate pair, and no character");
  }
  AppendUtf8(0x10000 + ((*unit - 0xD800) << 10) + (low - 0xDC00), decoded);
  return 12;
}

}  // namespace

std::vector<Token> Tokenize(std::string_view text) {
  if (text.size() > kMaxScriptBytes) {
    throw Error(ErrorCode::kExhausted,
                fmt::format("the script is over the size limit of {} MiB; split it, or use `tarski load` for data",
                            kMaxScriptBytes >> 20));
  }
  if (const auto at = FindInvalidUtf8(text)) {
    Fail(*at, *at + 1, fmt::format("the text is not valid UTF-8: byte 0x{:02X}", static_cast<uint8_t>(text[*at])));
  }
  Lexer lexer(text);
  std::vector<Token> tokens;
  do {
    if (const Budget* budget = Budget::Current()) budget->Check();
    tokens.push_back(lexer.Next());
  } while (tokens.back().kind != Token::Kind::kEnd);
  // An error at the end points just after the last token, not at a blank line below it.
  const uint32_t end = tokens.size() > 1 ? tokens[tokens.size() - 2].span.end : 0;
  tokens.back().span = {end, end};
  return tokens;
}

std::string Decode(std::string_view text, const Token& token) {
  size_t at = token.span.begin;
  if (token.kind == Token::Kind::kKey || token.kind == Token::Kind::kParameter) ++at;
  const char quote = text[at];
  if (!IsQuote(quote)) return std::string(text.substr(at, token.span.end - at));
  text = text.substr(0, token.span.end - 1);
  std::string decoded;
  for (++at; at < text.size();) {
    if (quote != '`' && text[at] == '\\') {
      at += DecodeEscape(text.substr(at), at, decoded);
    } else {
      decoded += text[at];
      at += text[at] == quote ? 2 : 1;
    }
  }
  return decoded;
}

}  // namespace tarski::parser
