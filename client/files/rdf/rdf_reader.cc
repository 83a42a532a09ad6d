#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include <algorithm>

#include "client/files/graph/graph_builder.h"
#include "client/files/input_error.h"
#include "client/files/rdf/iri.h"
#include "client/files/rdf/literals.h"
#include "client/files/rdf/namer.h"
#include "client/files/wording.h"

namespace tarski {
namespace {

/// FNV-1a of the text without its line ends. Blank nodes of different files differ by it; those of one file, loaded
/// twice, do not.
std::string ScopeOf(const TextFile& file) {
  constexpr size_t kStretchBytes = size_t{16} << 20;
  uint64_t hash = 0xCBF29CE484222325;
  for (size_t offset = 0; offset < file.text().size(); offset += kStretchBytes) {
    for (const char c : file.text().substr(offset, kStretchBytes)) {
      if (c != '\r' && c != '\n') hash = (hash ^ static_cast<uint8_t>(c)) * 0x100000001B3;
    }
    file.ReleasePages();
  }
  return fmt::format("{:012x}", (hash ^ hash >> 48) & 0xFFFFFFFFFFFF);
}

/// serd renames `_:b1` to `_:B1`, to keep it from the labels that it makes up, and so would merge the two.
void RefuseClashingLabels(const TextFile& file) {
  const auto has = [&](std::string_view start) {
    for (size_t at = 0; (at = file.text().find(start, at)) != std::string_view::npos; ++at) {
      if (file.text().substr(at + start.size(), 1).find_first_of("0123456789") == 0) return true;
    }
    return false;
  };
  if (has("_:B") && has("_:b")) {
    throw InputError(file.name() + ": blank nodes are labelled both like _:b1 and like _:B1; rename one kind");
  }
}

/// A first pass checks the syntax and finds what needs a name, and a second sends the triples.
class RdfReader {
 public:
  RdfReader(const TextFile& file, const RdfOptions& options, RdfNames& names, const PartSink& sink)
      : file_(file), options_(options), sink_(sink), builder_(sink), namer_(names, builder_) {}

  void Read() {
    if (options_.syntax == RdfSyntax::kTurtle) RefuseClashingLabels(file_);
    ParseTriples(file_, options_.syntax, options_.base,
                 {[this](auto&... terms) { Survey(terms...); }, [this](auto&... prefix) { namer_.Suggest(prefix...); }},
                 {file_, sink_, 0, 0.4});
    for (const bool basic : {true, false}) {
      for (const std::string& iri : predicates_) {
        if (RdfNamer::IsBasic(iri) == basic) namer_.RelationOf(RdfNames::kPredicate, iri);
      }
    }
    ParseTriples(file_, options_.syntax, options_.base, {[this](auto&... terms) { Add(terms...); }},
                 {file_, sink_, 0.4, 1});
    builder_.Finish();
    sink_.note(Count(triples_, "triple") + " of " + Count(predicates_.size(), "predicate"));
    for (const std::string& remark : namer_.Remarks()) sink_.note(remark);
  }

 private:
  /// Whether the value alone gives the literal back.
  static bool IsBare(const Term& literal, const Datum& value) {
    return literal.language.empty() && literal.datatype == UsualDatatype(value) && literal.text == Plain(value);
  }

  static std::string PairKey(const Term& subject, const Term& predicate, const Datum& value) {
    return subject.text + ' ' + predicate.text + ' ' + Literal(value);
  }

  void Survey(const Term& subject, const Term& predicate, const Term& object) {
    ++triples_;
    predicates_.insert(predicate.text);
    if (object.kind != Term::Kind::kLiteral) return;
    const Datum value = ValueOfLiteral(object);
    if (!IsBare(object, value)) linked_pairs_.insert(std::hash<std::string>()(PairKey(subject, predicate, value)));
  }

  Datum NodeOf(const Term& term) {
    if (term.kind == Term::Kind::kIri) return namer_.ObjectOf(term.text);
    if (scope_.empty()) scope_ = ScopeOf(file_);
    return Datum::Object(kBlankClass, term.text + "_" + scope_);
  }

  void Add(const Term& subject, const Term& predicate, const Term& object) {
    const std::string& edge = namer_.RelationOf(RdfNames::kPredicate, predicate.text);
    const Datum node = NodeOf(subject);
    if (object.kind != Term::Kind::kLiteral) {
      builder_.Pair(edge, node, NodeOf(object));
      if (object.kind == Term::Kind::kIri && predicate.text == type_) {
        builder_.Member(namer_.RelationOf(RdfNames::kClass, object.text), node);
      }
      return;
    }
    const Datum value = ValueOfLiteral(object);
    const std::string pair = PairKey(subject, predicate, value);
    // Beside "chat"@fr a plain "chat" is a link too, or it would count as a repeat.
    if (!linked_pairs_.contains(std::hash<std::string>()(pair))) return builder_.Pair(edge, node, value);

    const std::string triple = pair + ' ' + object.language + ' ' + object.datatype + ' ' + object.text;
    if (!links_.emplace(std::hash<std::string>()(triple), absl::Hash<std::string>()(triple)).second) return;
    std::vector<NamedValue> attributes;
    if (!object.language.empty()) attributes.push_back({std::string(kRdfLanguage), Datum::Text(object.language)});
    if (object.datatype != UsualDatatype(value))
      attributes.push_back({std::string(kRdfDatatype), namer_.ObjectOf(object.datatype)});
    if (object.text != Plain(value)) attributes.push_back({std::string(kRdfLexical), Datum::Text(object.text)});
    builder_.Link(edge, node, value, attributes);
  }

  const TextFile& file_;
  const RdfOptions& options_;
  const PartSink& sink_;
  const std::string type_ = std::string(kRdf) + "type";
  GraphBuilder builder_;
  RdfNamer namer_;
  std::string scope_;
  uint64_t triples_ = 0;
  std::set<std::string> predicates_;
  /// Hashes of the pairs that need links, and 128 bits of each link sent, since a repeated triple is one triple.
  absl::flat_hash_set<size_t> linked_pairs_;
  absl::flat_hash_set<std::pair<size_t, size_t>> links_;
};

}  // namespace

void ReadRdf(const TextFile& file, const RdfOptions& options, RdfNames& names, const PartSink& sink) {
  RdfReader(file, options, names, sink).Read();
}

}  // namespace tarski
