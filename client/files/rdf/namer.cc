#include "client/files/rdf/namer.h"

#include <algorithm>

#include "client/files/rdf/iri.h"
#include "client/files/wording.h"

namespace tarski {
namespace {

bool IsDigit(char c) { return c >= '0' && c <= '9'; }
bool IsLetter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

/// The text with underscores for the ASCII signs that would need backticks.
std::string AsWord(std::string_view text) {
  std::string word(text);
  std::replace_if(word.begin(), word.end(), [](char c) { return (c & 0x80) == 0 && !IsLetter(c) && !IsDigit(c); }, '_');
  return word.substr(0, word.find_last_not_of('_') + 1);
}

/// The last telling word of a namespace: `people` of http://example.org/people/, `example` of http://example.org/.
std::string WordOf(std::string_view iri) {
  constexpr std::string_view kUntelling = " www com org net edu gov http https urn file owl rdf ttl nt ";
  std::string word = "ns";
  for (size_t from = 0; from < iri.size();) {
    const auto* end = std::find_if(iri.begin() + from, iri.end(), [](char c) { return !IsLetter(c) && !IsDigit(c); });
    const std::string piece(iri.begin() + from, end);
    if (!piece.empty() && IsLetter(piece[0]) && kUntelling.find(" " + piece + " ") == std::string_view::npos)
      word = piece;
    from += piece.size() + 1;
  }
  return word;
}

std::string Some(const std::vector<std::string>& items) {
  constexpr size_t kMostShown = 8;
  if (items.size() <= kMostShown) return Joined(items);
  return Joined({items.begin(), items.begin() + kMostShown}) + " and " + Count(items.size() - kMostShown, "other");
}

}  // namespace

RdfNamer::RdfNamer(RdfNames& names, GraphEvents& graph)
    : names_(names),
      graph_(graph),
      suggested_{{std::string(kRdf), "rdf"},
                 {std::string(kXsd), "xsd"},
                 {"http://www.w3.org/2000/01/rdf-schema#", "rdfs"},
                 {"http://www.w3.org/2002/07/owl#", "owl"},
                 {"http://www.w3.org/2004/02/skos/core#", "skos"},
                 {"http://purl.org/dc/elements/1.1/", "dc"},
                 {"http://purl.org/dc/terms/", "dcterms"}} {
  for (size_t use = 0; use < given_.size(); ++use) {
    for (const auto& [name, iri] : names.iris[use]) given_[use].emplace(iri, name);
    names.taken.emplace(RdfNames::kAttributes[use]);
  }
  for (const std::string_view name : {kRdfLanguage, kRdfDatatype, kRdfLexical}) names.taken.emplace(name);
}

void RdfNamer::Suggest(const std::string& prefix, const std::string& iri) {
  if (!AsWord(prefix).empty()) suggested_.emplace(iri, AsWord(prefix));
}

Datum RdfNamer::ObjectOf(const std::string& iri) {
  const size_t length = NamespaceLength(iri);
  return Datum::Object(NamespaceOf(iri.substr(0, length)), std::string_view(iri).substr(length));
}

const std::string& RdfNamer::RelationOf(RdfNames::Use use, const std::string& iri) {
  if (const auto found = given_[use].find(iri); found != given_[use].end()) return found->second;
  const size_t length = NamespaceLength(iri);
  const std::string local = AsWord(std::string_view(iri).substr(length));
  const bool keeps_local = !local.empty() && !IsDigit(local[0]) && IsFree(use, local);
  const std::string& name = Give(use, keeps_local ? local : NamespaceOf(iri.substr(0, length)) + "_" + local, iri);
  if (!keeps_local) renamed_.push_back(name + " <" + iri + ">");
  return name;
}

bool RdfNamer::IsBasic(const std::string& iri) {
  return iri.starts_with(kRdf) || iri.starts_with("http://www.w3.org/2000/01/rdf-schema#") ||
         iri.starts_with("http://www.w3.org/2002/07/owl#");
}

std::vector<std::string> RdfNamer::Remarks() const {
  std::vector<std::string> remarks;
  if (!new_namespaces_.empty()) remarks.push_back("IRIs are objects of: " + Some(new_namespaces_));
  if (!renamed_.empty()) remarks.push_back("longer names where the local one would not do: " + Some(renamed_));
  return remarks;
}

const std::string& RdfNamer::NamespaceOf(const std::string& iri) {
  const auto& given = given_[RdfNames::kNamespace];
  if (const auto found = given.find(iri); found != given.end()) return found->second;
  const auto suggestion = suggested_.find(iri);
  const std::string& name =
      Give(RdfNames::kNamespace, suggestion != suggested_.end() ? suggestion->second : WordOf(iri), iri);
  new_namespaces_.push_back(name + "# <" + iri + ">");
  return name;
}

bool RdfNamer::IsFree(RdfNames::Use use, const std::string& name) const {
  // A namespace is no relation, but it must not claim the objects of a class that has nothing to do with RDF.
  if (use == RdfNames::kNamespace) {
    const bool from_rdf =
        names_.iris[RdfNames::kPredicate].contains(name) || names_.iris[RdfNames::kClass].contains(name);
    return name != kBlankClass && !names_.iris[use].contains(name) && (from_rdf || !names_.taken.contains(name));
  }
  return !names_.taken.contains(name) && !names_.iris[RdfNames::kPredicate].contains(name) &&
         !names_.iris[RdfNames::kClass].contains(name);
}

const std::string& RdfNamer::Give(RdfNames::Use use, const std::string& name, const std::string& iri) {
  std::string free = name;
  while (!IsFree(use, free)) free = name + std::to_string(2 + numbered_[name]++);
  names_.iris[use][free] = iri;
  graph_.Attribute(std::string(RdfNames::kAttributes[use]), Datum::Text(free), Datum::Text(iri));
  return given_[use][iri] = free;
}

}  // namespace tarski
