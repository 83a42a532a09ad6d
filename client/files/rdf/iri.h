#pragma once

#include <string>
#include <string_view>

namespace tarski {

inline constexpr std::string_view kRdf = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
inline constexpr std::string_view kXsd = "http://www.w3.org/2001/XMLSchema#";

bool HasScheme(std::string_view iri);

/// Whether the text has none of the characters that N-Triples forbids in an IRI.
bool IsWritableIri(std::string_view iri);

/// As in RFC 3986, section 5.2. A reference with a scheme is left as it is.
std::string ResolveIri(std::string_view base, std::string_view reference);

/// The length of the IRI's namespace: up to its `#`, else its last `/` or `:`. At least one character is left after it.
size_t NamespaceLength(std::string_view iri);

/// The text with `%XX` for each byte but letters, digits, `-._~` and those in `kept`.
std::string PercentEncoded(std::string_view text, std::string_view kept = "");

}  // namespace tarski
