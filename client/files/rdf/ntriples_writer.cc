#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "client/files/rdf/iri.h"
#include "client/files/rdf/literals.h"
#include "client/files/rdf/rdf.h"
#include "client/files/text/unicode.h"

namespace tarski {
namespace {

bool IsLanguageTag(const Datum& value) {
  constexpr std::string_view kAllowed = "abcdefghijklmnopqrstuvwxyz0123456789-";
  const std::string tag = Lower(value.text);
  return value.kind == Datum::Kind::kText && !tag.empty() && tag.find_first_not_of(kAllowed) == std::string::npos &&
         tag.find_first_of("0123456789") >= tag.find('-') && !tag.starts_with('-') && !tag.ends_with('-') &&
         tag.find("--") == std::string::npos;
}

/// Names and values can be edited, so nothing read from the database is trusted to be an IRI.
std::string Iri(const std::string& text) {
  if (HasScheme(text) && IsWritableIri(text)) return "<" + Printable(text) + ">";
  return (HasScheme(text) ? "<" : "<urn:tarski:") + PercentEncoded(text, ":/?#@!$&'()*+,;=%") + ">";
}

std::string OwnIri(std::string_view kind, std::string_view name) {
  return fmt::format("<urn:tarski:{}/{}>", kind, PercentEncoded(name));
}

class NTriplesWriter : public GraphEvents {
 public:
  NTriplesWriter(OutputFile& out, RdfNames names) : out_(out), names_(std::move(names)) {}

  void Declare(const RelationInfo& /*relation*/) override {}
  void View(const std::string& /*name*/, NameKind /*kind*/, const std::vector<std::string>& /*statements*/) override {}

  void Member(const std::string& class_name, const Datum& node) override {
    const std::string* iri = Find(RdfNames::kClass, class_name);
    if (iri == nullptr) return Write(Resource(node), Rdf("type"), OwnIri("class", class_name));
    // The edge `type` usually says the same, later.
    Write(Resource(node), Rdf("type"), Iri(*iri));
    typed_.insert(Resource(node) + Iri(*iri));
  }

  void Attribute(const std::string& name, const Datum& node, const Datum& value) override {
    if (std::count(RdfNames::kAttributes.begin(), RdfNames::kAttributes.end(), name) > 0) return;
    Write(Resource(node), Predicate(name), Object(value));
  }

  void Pair(const std::string& edge, const Datum& from, const Datum& to) override { Link(edge, from, to, {}); }

  void Link(const std::string& edge, const Datum& from, const Datum& to,
            std::span<const NamedValue> attributes) override {
    const std::string subject = Resource(from);
    const std::string predicate = Predicate(edge);
    // The end of an edge of Tarski's own may be the start of another, which no literal can be.
    const bool literal = to.kind != Datum::Kind::kObject && Find(RdfNames::kPredicate, edge) != nullptr;
    std::vector<const NamedValue*> others;
    const std::string object = literal ? LiteralOnLink(to, attributes, others) : Resource(to);
    if (!literal) {
      for (const NamedValue& attribute : attributes) others.push_back(&attribute);
    }

    if (std::string pair = subject + predicate + Literal(to); pair != pair_) {
      pair_ = std::move(pair);
      objects_of_pair_.clear();
    }
    const bool said = predicate == Rdf("type") && typed_.contains(subject + object);
    if (objects_of_pair_.insert(object).second && !said) Write(subject, predicate, object);
    if (!others.empty()) Reify(subject, predicate, object, others);
  }

  void Finish() override {}

 private:
  static std::string Rdf(std::string_view name) { return fmt::format("<{}{}>", kRdf, name); }

  static std::string Typed(const std::string& lexical, const std::string& datatype) {
    return Quoted(lexical, '"') + (datatype.empty() ? "" : "^^" + Iri(datatype));
  }

  const std::string* Find(RdfNames::Use use, const std::string& name) const {
    const auto found = names_.iris[use].find(name);
    return found == names_.iris[use].end() ? nullptr : &found->second;
  }

  std::string Predicate(const std::string& name) const {
    const std::string* iri = Find(RdfNames::kPredicate, name);
    return iri != nullptr ? Iri(*iri) : OwnIri("relation", name);
  }

  std::string Resource(const Datum& node) const {
    if (node.kind == Datum::Kind::kText) return OwnIri("string", node.text);
    if (node.kind != Datum::Kind::kObject) return OwnIri("value", Literal(node));
    if (const std::string* start = Find(RdfNames::kNamespace, node.class_name)) return Iri(*start + node.text);
    if (node.class_name != kBlankClass) return OwnIri("object/" + PercentEncoded(node.class_name), node.text);
    std::string label = "_:b";
    for (const char c : node.text) {
      const bool plain = c == '_' || (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
      label += plain ? std::string(1, c) : fmt::format("-{:02x}", c & 0xFF);
    }
    return label;
  }

  std::string Object(const Datum& value) const {
    return value.kind == Datum::Kind::kObject ? Resource(value) : Typed(Plain(value), UsualDatatype(value));
  }

  /// The literal that a load made this link of. The attributes that are no part of it go to `others`.
  std::string LiteralOnLink(const Datum& value, std::span<const NamedValue> attributes,
                            std::vector<const NamedValue*>& others) const {
    std::string lexical = Plain(value);
    std::string suffix = UsualDatatype(value).empty() ? "" : "^^" + Iri(UsualDatatype(value));
    for (const NamedValue& attribute : attributes) {
      const Datum& first = ValuesOf(attribute.value).front();
      if (attribute.name == kRdfLanguage && IsLanguageTag(first)) {
        suffix = "@" + first.text;
      } else if (attribute.name == kRdfDatatype && first.kind == Datum::Kind::kObject &&
                 first.class_name != kBlankClass) {
        suffix = "^^" + Resource(first);
      } else if (attribute.name == kRdfLexical) {
        lexical = Plain(first);
      } else {
        others.push_back(&attribute);
      }
    }
    return Quoted(lexical, '"') + suffix;
  }

  /// A link's attributes belong to an rdf:Statement about it.
  void Reify(const std::string& subject, const std::string& predicate, const std::string& object,
             const std::vector<const NamedValue*>& attributes) {
    const std::string link = "_:link" + std::to_string(++links_);
    Write(link, Rdf("type"), Rdf("Statement"));
    Write(link, Rdf("subject"), subject);
    Write(link, Rdf("predicate"), predicate);
    Write(link, Rdf("object"), object);
    for (const NamedValue* attribute : attributes) {
      for (const Datum& value : ValuesOf(attribute->value)) Write(link, Predicate(attribute->name), Object(value));
    }
  }

  void Write(const std::string& subject, const std::string& predicate, const std::string& object) {
    out_.Write(subject + ' ' + predicate + ' ' + object + " .\n");
  }

  OutputFile& out_;
  RdfNames names_;
  std::unordered_set<std::string> typed_;
  /// Parallel links are one triple, unless their literals differ.
  std::string pair_;
  std::set<std::string> objects_of_pair_;
  uint64_t links_ = 0;
};

}  // namespace

std::unique_ptr<GraphEvents> MakeNTriplesWriter(OutputFile& out, RdfNames names) {
  return std::make_unique<NTriplesWriter>(out, std::move(names));
}

}  // namespace tarski
