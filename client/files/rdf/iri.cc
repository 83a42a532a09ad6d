#include "client/files/rdf/iri.h"

#include <fmt/core.h>

#include <algorithm>

namespace tarski {
namespace {

bool IsLetter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
bool IsLetterOrDigit(char c) { return IsLetter(c) || (c >= '0' && c <= '9'); }

/// Each part keeps its own mark, so that an empty part differs from an absent one.
struct Parts {
  explicit Parts(std::string_view iri) {
    const auto take = [&iri](size_t length) {
      const std::string_view part = iri.substr(0, length);
      iri.remove_prefix(part.size());
      return part;
    };
    if (HasScheme(iri)) scheme = take(iri.find(':') + 1);
    if (iri.starts_with("//")) authority = take(iri.find_first_of("/?#", 2));
    path = take(iri.find_first_of("?#"));
    query = take(iri.find('#'));
    fragment = iri;
  }

  std::string_view scheme, authority, path, query, fragment;
};

std::string WithoutDotSegments(std::string_view path) {
  std::string result;
  while (!path.empty()) {
    const std::string_view segment = path.substr(0, path.find('/', 1));
    path.remove_prefix(segment.size());
    if (segment == "/..")
      result.erase(std::min(result.size(), result.rfind('/') == std::string::npos ? 0 : result.rfind('/')));
    if (segment == "/." || segment == "/..") {
      if (path.empty()) result += '/';
    } else if (segment == "." || segment == "..") {
      path.remove_prefix(path.empty() ? 0 : 1);
    } else {
      result += segment;
    }
  }
  return result;
}

}  // namespace

bool HasScheme(std::string_view iri) {
  const auto* end = std::find_if_not(iri.begin(), iri.end(),
                                     [](char c) { return IsLetterOrDigit(c) || c == '+' || c == '-' || c == '.'; });
  return end != iri.end() && *end == ':' && IsLetter(iri[0]);
}

bool IsWritableIri(std::string_view iri) {
  return std::none_of(iri.begin(), iri.end(), [](char c) {
    return static_cast<unsigned char>(c) <= ' ' || c == '<' || c == '>' || c == '"' || c == '{' || c == '}' ||
           c == '|' || c == '^' || c == '`' || c == '\\';
  });
}

std::string ResolveIri(std::string_view base, std::string_view reference) {
  if (HasScheme(reference)) return std::string(reference);
  const Parts from(base);
  Parts to(reference);
  std::string path;
  if (!to.authority.empty() || to.path.starts_with('/')) {
    path = WithoutDotSegments(to.path);
  } else if (to.path.empty()) {
    path = from.path;
    if (to.query.empty()) to.query = from.query;
  } else {
    const bool rootless = !from.authority.empty() && from.path.empty();
    path = WithoutDotSegments(
        fmt::format("{}{}", rootless ? "/" : from.path.substr(0, from.path.rfind('/') + 1), to.path));
  }
  return fmt::format("{}{}{}{}{}", from.scheme, to.authority.empty() ? from.authority : to.authority, path, to.query,
                     to.fragment);
}

size_t NamespaceLength(std::string_view iri) {
  const std::string_view head = iri.substr(0, iri.size() - 1);
  for (const char mark : {'#', '/', ':'}) {
    if (const size_t found = head.rfind(mark); found != std::string_view::npos) return found + 1;
  }
  return 0;
}

std::string PercentEncoded(std::string_view text, std::string_view kept) {
  std::string encoded;
  for (const char c : text) {
    if (IsLetterOrDigit(c) || std::string_view("-._~").find(c) != std::string_view::npos ||
        kept.find(c) != std::string_view::npos) {
      encoded += c;
    } else {
      encoded += fmt::format("%{:02X}", c & 0xFF);
    }
  }
  return encoded;
}

}  // namespace tarski
