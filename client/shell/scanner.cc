#include "client/shell/scanner.h"

#include <algorithm>
#include <cctype>

#include "client/files/text/unicode.h"

namespace tarski::shell {
namespace {

constexpr size_t kNever = std::string_view::npos;

bool IsQuote(char byte) { return byte == '\'' || byte == '"' || byte == '`'; }

/// The length of the quoted text that `rest` starts with.
size_t QuotedLength(std::string_view rest) {
  const char quote = rest.front();
  for (size_t at = 1; at < rest.size(); ++at) {
    if (quote == '`' ? rest.substr(at, 2) == "``" : rest[at] == '\\') {
      ++at;
    } else if (rest[at] == quote) {
      return at + 1;
    }
  }
  return kNever;
}

}  // namespace

bool IsWordByte(char byte) {
  const auto code = static_cast<unsigned char>(byte);
  return code >= 0x80 || code == '_' || std::isalnum(code) != 0;
}

Scan::Scan(std::string_view script) {
  for (std::string_view rest = script; !rest.empty();) {
    const char first = rest.front();
    size_t length = 1;
    if (rest.starts_with("//")) {
      length = std::min(rest.find('\n'), rest.size());
      needs_lines = true;
    } else if (rest.starts_with("/*")) {
      const size_t close = rest.find("*/", 2);
      if (close == kNever) open = '*';
      length = close == kNever ? rest.size() : close + 2;
    } else if (std::isspace(static_cast<unsigned char>(first)) == 0) {
      if (IsQuote(first)) length = QuotedLength(rest);
      if (length == kNever) open = first;
      while (IsWordByte(first) && length < rest.size() && IsWordByte(rest[length])) ++length;
      if ((first == ')' || first == ']' || first == '}') && depth > 0) --depth;
      tokens.push_back({rest.substr(0, length), depth});
      if (first == '(' || first == '[' || first == '{') ++depth;
      needs_lines |= tokens.back().text.find('\n') != kNever;
    }
    rest.remove_prefix(std::min(length, rest.size()));
  }
}

bool Scan::IsComplete(Language language) const {
  if (open != 0) return false;
  if (language == Language::kAlgebra) return depth == 0;
  // No bracket of TQL holds a semicolon, so one that was left open gets its error now.
  return tokens.empty() || tokens.back().text == ";";
}

std::vector<Definition> FindDefinitions(std::string_view script) {
  const Scan scan(script);
  std::vector<Definition> definitions;
  const auto is = [](std::string_view text) { return [text](const Scan::Token& token) { return token.text == text; }; };
  for (auto first = scan.tokens.begin(); first != scan.tokens.end();) {
    const auto last = std::find_if(first, scan.tokens.end(), is(";"));
    const auto head = std::adjacent_find(first, last, [](const Scan::Token& word, const Scan::Token& next) {
      return word.depth == 0 && next.text == "(" && Lower(word.text) == "define";
    });
    if (const auto colon = std::find_if(head, last, is(":")); colon != last && colon + 1 != last) {
      definitions.push_back({std::string(colon[1].text), std::string(first->text.begin(), last[-1].text.end()) + ";"});
    }
    first = last == scan.tokens.end() ? last : last + 1;
  }
  return definitions;
}

}  // namespace tarski::shell
