#include "translator/datalog/vocabulary.h"

#include <algorithm>

#include "algebra/kernels/kernels.h"
#include "translator/datalog/mentions.h"

namespace tarski::datalog {
namespace {

Term X() { return Term::Variable("X"); }
Term Y() { return Term::Variable("Y"); }

bool HasLabel(const syntax::Definition& definition, const std::string& name) {
  return std::any_of(definition.labels.begin(), definition.labels.end(),
                     [&](const syntax::Attribute& label) { return label.name.text == name; });
}

void AddConstants(const Term& term, std::vector<Term>& constants) {
  if (!term.is_variable() && term.form != Term::Form::kOperation && term.variables().empty() &&
      std::find(term.parts.begin(), term.parts.end(), Term::Any()) == term.parts.end()) {
    constants.push_back(term);
  }
  for (const Term& part : term.parts) AddConstants(part, constants);
}

}  // namespace

Vocabulary::Vocabulary(Program& program, const std::vector<const syntax::Definition*>& definitions,
                       const Context& context)
    : program_(program), definitions_(definitions), context_(context), catalog_(context.snapshot.catalog()) {}

bool Vocabulary::IsClass(const std::string& name) const {
  if (IsStored(name)) return catalog_.relations.at(name).kind == RelationKind::kClass;
  return std::any_of(definitions_.begin(), definitions_.end(), [&](const syntax::Definition* definition) {
    return definition->name.text == name && !definition->to;
  });
}

std::vector<std::string> Vocabulary::StoredEdges() const {
  std::vector<std::string> names;
  for (const auto& [name, entry] : catalog_.relations) {
    if (entry.kind == RelationKind::kEdge) names.push_back(name);
  }
  return names;
}

bool Vocabulary::IsRecursive(const std::string& name) const {
  Mentions read;
  std::set<const syntax::Definition*> seen;
  for (size_t before = SIZE_MAX; before != seen.size();) {
    before = seen.size();
    for (const syntax::Definition* definition : definitions_) {
      const std::string& defined = definition->name.text;
      if ((defined != name && !read.relations.contains(defined)) || !seen.insert(definition).second) continue;
      for (const syntax::Pattern& pattern : definition->match.patterns) read.Add(pattern);
    }
  }
  return read.relations.contains(name);
}

void Vocabulary::Want(const std::string& name) {
  if (!wanted_.insert(name).second) return;
  std::copy_if(definitions_.begin(), definitions_.end(), std::back_inserter(queue_),
               [&](const syntax::Definition* definition) { return definition->name.text == name; });
}

const syntax::Definition* Vocabulary::NextDefinition() {
  return translated_ < queue_.size() ? queue_[translated_++] : nullptr;
}

std::string Vocabulary::Pairs(const std::string& name) {
  if (const auto known = pairs_.find(name); known != pairs_.end()) return known->second;
  Want(name);
  const std::string& predicate = pairs_[name] = program_.NewPredicate(name);
  for (const syntax::Definition* definition : definitions_) {
    if (!HasLabel(*definition, name)) continue;
    program_.Add({predicate, {X(), Y()}}, {Literal::Of({Label(definition->name.text, name), {X(), Y()}})});
  }
  return predicate;
}

std::string Vocabulary::Links(const std::string& edge) {
  Want(edge);
  std::string& predicate = links_[edge];
  if (predicate.empty()) predicate = program_.NewPredicate(edge + "_link");
  return predicate;
}

std::string Vocabulary::Label(const std::string& edge, const std::string& attribute) {
  if (IsStored(edge)) return Pairs(attribute);
  Want(edge);
  std::string& predicate = labels_[{edge, attribute}];
  if (predicate.empty()) predicate = program_.NewPredicate(edge + "_" + attribute);
  return predicate;
}

std::string Vocabulary::Nodes() {
  if (!nodes_.empty()) return nodes_;
  nodes_ = program_.NewPredicate("node");
  for (const auto& [name, entry] : catalog_.relations) {
    if (entry.kind == RelationKind::kClass) program_.Add({nodes_, {X()}}, {Literal::Of({Pairs(name), {X()}})});
    if (entry.kind != RelationKind::kEdge) continue;
    program_.Add({nodes_, {X()}}, {Literal::Of({Pairs(name), {X(), Term::Any()}})});
    program_.Add({nodes_, {X()}}, {Literal::Of({Pairs(name), {Term::Any(), X()}})});
  }
  return nodes_;
}

std::string Vocabulary::AllValues() {
  if (values_.empty()) values_ = program_.NewPredicate("value");
  return values_;
}

std::vector<Pair> Vocabulary::Scan(const StoredPairs& stored) const {
  const RelationPtr relation = kernels::Stored(context_, stored, false);
  const std::unique_ptr<Cursor> cursor = relation->Open();
  std::vector<Pair> pairs;
  for (const Id left : relation->Lefts()) {
    for (const Id right : cursor->Row(left)) pairs.push_back({left, right});
  }
  return pairs;
}

Term Vocabulary::TermOf(Id id) const {
  context_.budget.Check();
  const Value& value = context_.values[id];
  if (value.kind() != Value::Kind::kLink) return Term::Of(value);
  const Link& link = value.link();
  return Term::OfLink(Term::String(link.edge), TermOf(link.source), TermOf(link.target),
                      Term::Of(Value::Int(static_cast<int64_t>(link.serial))));
}

void Vocabulary::ReadLinks(const std::string& edge, const std::string& predicate,
                           const std::function<void(const Atom&)>& put) {
  const CatalogEntry& entry = catalog_.relations.at(edge);
  const auto put_link = [&](const Term& link) { put({predicate, {link, link.parts[1], link.parts[2]}}); };
  std::vector<Pair> covered;
  for (const Pair stored : Scan(entry.link_sources)) {
    covered.push_back({stored.right, context_.values[stored.left].link().target});
    put_link(TermOf(stored.left));
  }
  std::sort(covered.begin(), covered.end());
  for (const Pair pair : Scan(entry.pairs)) {
    if (std::binary_search(covered.begin(), covered.end(), pair)) continue;
    put_link(Term::OfLink(Term::String(edge), TermOf(pair.left), TermOf(pair.right), Term::Integer(0)));
  }
}

void Vocabulary::ReadFacts(const std::map<std::string, size_t>& needed, const std::function<void(const Atom&)>& put) {
  std::map<std::string, size_t> stored;
  for (const auto& [name, predicate] : pairs_) {
    if (!needed.contains(predicate) || !IsStored(name)) continue;
    stored.insert(*needed.find(predicate));
    const bool is_class = IsClass(name);
    for (const Pair pair : Scan(catalog_.relations.at(name).pairs)) {
      put(is_class ? Atom{predicate, {TermOf(pair.left)}} : Atom{predicate, {TermOf(pair.left), TermOf(pair.right)}});
    }
  }
  for (const auto& [name, predicate] : links_) {
    if (!needed.contains(predicate) || !IsStored(name) || catalog_.relations.at(name).kind != RelationKind::kEdge)
      continue;
    stored.insert(*needed.find(predicate));
    ReadLinks(name, predicate, put);
  }
  if (needed.contains(values_)) DefineAllValues(stored);
}

void Vocabulary::DefineAllValues(const std::map<std::string, size_t>& stored) {
  std::vector<Term> constants;
  for (const Rule& rule : program_.rules()) {
    for (const Term& term : rule.head.terms) AddConstants(term, constants);
    for (const Literal& literal : rule.body) {
      for (const Term& term : literal.terms) AddConstants(term, constants);
    }
  }
  for (const Term& constant : constants) program_.Add({values_, {constant}}, {});
  for (const auto& [predicate, arity] : stored) {
    for (size_t column = 0; column < arity; ++column) {
      Atom fact{predicate, std::vector<Term>(arity, Term::Any())};
      fact.terms[column] = X();
      program_.Add({values_, {X()}}, {Literal::Of(std::move(fact))});
    }
  }
}

}  // namespace tarski::datalog
