#include "client/files/table/headings.h"

#include <map>

#include "client/files/text/unicode.h"

namespace tarski {
namespace {

constexpr std::string_view kUsualHeadings =
    " actor address age airline airport amount ancestor assignee author born boss buyer callee caller category child"
    " cited citing city class code column company component cost count country course created customer date day"
    " department dependency depends descendant description dest destination director dist distance dst edge email"
    " employee end father film first firstname followee follower friend from gene group head id index item key kind"
    " label last lastname lat latitude left length level lon longitude manager mother movie name no node note notes"
    " number object order origin owner package paper parent part person phone postcode predecessor predicate price"
    " product protein quantity rank rating receiver recipient rel relation relationship right role score seller"
    " sender since size source src start state station status student subclass subject successor superclass supplier"
    " tag tail target task teacher team text tgt time timestamp title to type url user val value vertex weight word"
    " worker year zip ";

bool Lists(std::string_view words, std::string_view word) {
  return !word.empty() && words.find(" " + std::string(word) + " ") != std::string_view::npos;
}

/// "from" for "FromNodeId" and "from_id".
std::string Stem(std::string_view name) {
  std::string stem = Folded(name);
  for (const std::string_view suffix : {"id", "node", "vertex"}) {
    if (stem.ends_with(suffix)) stem.resize(stem.size() - suffix.size());
  }
  return stem;
}

/// Each run of white space as one space, and none at the ends.
std::string Collapsed(std::string_view cell) {
  std::string text;
  for (const char c : cell) {
    const bool blank = c == ' ' || c == '\t' || c == '\n' || c == '\r';
    if (!blank || !text.ends_with(' ')) text += blank ? ' ' : c;
  }
  return std::string(Trim(text));
}

/// Removes a bracketed end of the text, and returns what the brackets held.
std::string TakeBracketed(std::string_view& text, char open, char close) {
  const size_t start = text.rfind(open);
  if (!text.ends_with(close) || start == std::string_view::npos) return "";
  const std::string_view inside = text.substr(start + 1, text.size() - start - 2);
  text = Trim(text.substr(0, start));
  return std::string(Trim(inside));
}

}  // namespace

Heading Heading::Parse(std::string_view cell) {
  struct Mark {
    Role role;
    const char* name;
  };
  static const std::map<std::string, Mark> kMarks = {
      {":id", {Role::kKey, "id"}},           {":start_id", {Role::kFrom, "from"}}, {":end_id", {Role::kTo, "to"}},
      {":label", {Role::kClasses, "label"}}, {":type", {Role::kType, "type"}},     {":ignore", {Role::kSkipped, "_"}},
      {"~id", {Role::kKey, "id"}},           {"~from", {Role::kFrom, "from"}},     {"~to", {Role::kTo, "to"}},
      {"~label", {Role::kClasses, "label"}}};

  const std::string whole = Collapsed(cell);
  if (const auto mark = kMarks.find(Lower(whole)); mark != kMarks.end()) {
    return {.name = mark->second.name, .role = mark->second.role, .marked = true};
  }
  std::string_view rest = whole;
  TakeBracketed(rest, '{', '}');
  Heading heading{.is_list = rest.ends_with("[]"), .marked = true};
  if (heading.is_list) rest.remove_suffix(2);
  const std::string group = TakeBracketed(rest, '(', ')');
  const size_t colon = rest.rfind(':');
  if (colon == std::string_view::npos) return {.name = whole};
  heading.name = Trim(rest.substr(0, colon));
  const std::string_view suffix = Trim(rest.substr(colon + 1));

  // `rdf:type` and `dc:date` are names with a prefix.
  if (Lists(" rdf rdfs dc dct dcterms schema ", heading.name) && suffix == Lower(suffix)) return {.name = whole};
  if (const auto mark = kMarks.find(":" + Lower(suffix)); mark != kMarks.end()) {
    heading.role = mark->second.role;
    heading.group = group;
    heading.is_list = false;
    if (heading.name.empty()) heading.name = mark->second.name;
    return heading;
  }
  const auto type = TypeNamed(suffix);
  if (!type || heading.name.empty()) return {.name = whole};
  heading.type = *type;
  return heading;
}

std::string Folded(std::string_view name) {
  std::string folded = Lower(name);
  std::erase_if(folded, [](char c) { return c == ' ' || c == '_' || c == '-'; });
  return folded;
}

bool NamesSource(std::string_view name) { return Lists(" from source src ", Stem(name)); }

bool NamesTarget(std::string_view name) { return Lists(" to target dst dest destination tgt ", Stem(name)); }

bool NamesCode(std::string_view name) {
  const std::string folded = Folded(name);
  return Lists(" id key release section chapter ", folded) || folded.ends_with("version") || folded.ends_with("code");
}

bool IsUsualHeading(std::string_view cell) {
  const std::string lower = Lower(cell);
  if (lower.ends_with("_id") || lower.ends_with(" id") || lower.ends_with("_name") || lower.ends_with(" name") ||
      cell.ends_with("Id") || cell.ends_with("Name") || lower.ends_with(".id")) {
    return true;
  }
  std::string word = Folded(cell);
  if (word.size() > 1 && (word.ends_with('1') || word.ends_with('2'))) word.pop_back();
  return Lists(kUsualHeadings, word) || Lists(kUsualHeadings, Stem(word));
}

}  // namespace tarski
