#include "translator/names.h"

#include <fmt/format.h>

#include "translator/definitions/definitions.h"

namespace tarski {

Names::Names(const Context& context, Expressions& expressions, const Rules* defined, const Parameters* parameters,
             Report* report)
    : context_(context),
      expressions_(expressions),
      parameters_(parameters),
      report_(report),
      definitions_(std::make_unique<Definitions>(*this, defined)) {}

Names::~Names() = default;

const Parameters& Names::parameters() const {
  static const Parameters kNone;
  return parameters_ == nullptr ? kNone : *parameters_;
}

const Value& Names::Parameter(const std::string& name, std::optional<Span> span) const {
  if (const auto given = parameters().find(name); given != parameters().end()) return given->second;
  std::vector<std::string> known;
  for (const auto& [other, value] : parameters()) known.push_back(other);
  throw Error(ErrorCode::kUnknownName,
              fmt::format("the parameter ${} was not given{}", name, OfferNearest(name, known)), span);
}

std::optional<Span> Names::Place(Span span) const { return definitions_->in_view() ? std::optional<Span>() : span; }

bool Names::Has(std::string_view name) const {
  return context_.snapshot.catalog().relations.contains(name) || fresh_.contains(name) || definitions_->Has(name);
}

Named Names::Find(const syntax::Name& name, Use use) {
  definitions_->NoteRead(name.text, use);
  if (context_.snapshot.catalog().relations.contains(name.text)) return Stored(name.text);
  if (definitions_->Has(name.text)) return definitions_->Find(name.text);
  const ExpressionPtr empty = expressions_.Empty();
  if (const auto fresh = fresh_.find(name.text); fresh != fresh_.end())
    return {fresh->second, true, empty, empty, empty};

  std::vector<std::string> known = definitions_->AllNames();
  for (const auto& [other, entry] : context_.snapshot.catalog().relations) known.push_back(other);
  throw Error(ErrorCode::kUnknownName,
              fmt::format("there is no class, edge, attribute or definition named {}{}", SpellName(name.text),
                          OfferNearest(name.text, known)),
              name.span);
}

Named Names::Stored(const std::string& name) {
  const CatalogEntry& entry = context_.snapshot.catalog().relations.find(name)->second;
  const std::string label = SpellName(name);
  const auto ends = [&](const char* tag, const StoredPairs& stored) {
    if (stored.pairs == 0) return expressions_.Empty();
    return expressions_.Stored(fmt::format("{}(links({}))", tag, label), stored, false);
  };
  return {.kind = entry.kind,
          .pairs = expressions_.Stored(label, entry.pairs, entry.kind == RelationKind::kClass),
          .link_sources = ends("ltag", entry.link_sources),
          .link_targets = ends("rtag", entry.link_targets),
          .all_linked = entry.link_sources.pairs > 0 && entry.bare_pairs == 0,
          .may_be_parallel = entry.link_sources.pairs + entry.bare_pairs > entry.pairs.pairs};
}

void Names::WillWrite(const syntax::Name& name, RelationKind kind) {
  if (definitions_->Has(name.text)) {
    const bool is_view = context_.snapshot.catalog().views.contains(name.text);
    throw Error(
        ErrorCode::kSchema,
        fmt::format("{} is a {}, so it cannot be written to", SpellName(name.text), is_view ? "view" : "definition"),
        name.span);
  }
  const auto& stored = context_.snapshot.catalog().relations;
  const auto entry = stored.find(name.text);
  const RelationKind present =
      entry != stored.end() ? entry->second.kind : fresh_.emplace(name.text, kind).first->second;
  if (present == kind) return;
  throw Error(ErrorCode::kSchema,
              fmt::format("{} is {}, so it cannot be written as {}", SpellName(name.text), DescribeKind(present),
                          DescribeKind(kind)),
              name.span);
}

std::vector<std::string> Names::StoredEdges() const {
  std::vector<std::string> edges;
  for (const auto& [name, entry] : context_.snapshot.catalog().relations) {
    if (entry.kind == RelationKind::kEdge) edges.push_back(name);
  }
  return edges;
}

ExpressionPtr Names::Nodes() {
  if (nodes_ != nullptr) return nodes_;
  std::vector<ExpressionPtr> parts;
  for (const auto& [name, entry] : context_.snapshot.catalog().relations) {
    if (entry.kind == RelationKind::kAttribute || entry.pairs.pairs == 0) continue;
    const ExpressionPtr pairs = Stored(name).pairs;
    parts.insert(parts.end(), {expressions_.LeftId(pairs), expressions_.RightId(pairs)});
  }
  return nodes_ = expressions_.Union(parts);
}

bool Names::IsLabel(const std::string& name) {
  for (const std::string& defined : definitions_->AllNames()) {
    for (const Rule& rule : definitions_->RulesOf(defined)) {
      for (const syntax::Attribute& label : rule.definition->labels) {
        if (label.name.text == name) return true;
      }
    }
  }
  return false;
}

std::string_view DescribeKind(RelationKind kind) {
  return kind == RelationKind::kClass ? "a class" : kind == RelationKind::kEdge ? "an edge" : "an attribute";
}

}  // namespace tarski
