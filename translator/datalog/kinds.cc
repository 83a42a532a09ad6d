#include "translator/datalog/kinds.h"

#include <array>
#include <bit>

namespace tarski::datalog {
namespace {

constexpr Kinds kEveryKind = ~Kinds{0};
constexpr Kinds kOrdered = kBool | kInteger | kDate | kString | kObject;

/// The least and greatest term of each kind that gringo orders as TQL does.
constexpr std::array<std::pair<const char*, const char*>, 5> kRanges{{{"#inf", "2147483647"},
                                                                      {"false", "true"},
                                                                      {"\"\"", "a(#inf)"},
                                                                      {"date(#inf)", "date(#sup)"},
                                                                      {"object(#inf,#inf)", "object(#sup,#sup)"}}};

void RefuseUnordered(Kinds left, Kinds right, Span span) {
  const auto meet = [&](Kinds odd, Kinds family) {
    return ((left & odd) != 0 && (right & family) != 0) || ((right & odd) != 0 && (left & family) != 0);
  };
  if (meet(kOtherNumber, kOtherNumber | kInteger)) Refuse("the order of floats, or of integers beyond 32 bits", span);
  if (meet(kOtherString, kOtherString | kString)) Refuse("the order of strings with control characters", span);
  if (meet(kTuple, kTuple) || meet(kLink, kLink)) Refuse("the order of tuples or links", span);
}

void RefuseInexact(Kinds operand, Span span) {
  if ((operand & kOtherNumber) != 0) Refuse("arithmetic on floats, or on integers beyond 32 bits", span);
}

}  // namespace

void KindCheck::AddFact(const Atom& fact) { Note(fact, {}); }

Kinds KindCheck::KindsOf(const Term& term, const Bindings& bindings) const {
  if (!term.is_variable()) return term.kind;
  const auto known = bindings.find(term.text);
  return known == bindings.end() ? kEveryKind : known->second;
}

void KindCheck::Narrow(const Term& term, Kinds kinds, Bindings& bindings) const {
  if (term.is_variable() && term.text != "_") bindings.try_emplace(term.text, kEveryKind).first->second &= kinds;
  if (term.form != Term::Form::kCompound) return;
  for (const Term& part : term.parts) Narrow(part, inside_, bindings);
}

void KindCheck::Match(const Atom& atom, Bindings& bindings) {
  std::vector<Kinds>& columns = columns_[atom.predicate];
  columns.resize(atom.terms.size());
  for (size_t i = 0; i < columns.size(); ++i) Narrow(atom.terms[i], columns[i], bindings);
}

KindCheck::Bindings KindCheck::Infer(const Rule& rule) {
  Bindings bindings;
  for (const Literal& literal : rule.body) {
    const std::vector<Term>& terms = literal.terms;
    if (literal.form == Literal::Form::kAtom) {
      Match(literal.atom, bindings);
    } else if (literal.form == Literal::Form::kAggregate) {
      Bindings inner;
      Match(literal.atom, inner);
      Narrow(terms[1], KindsOf(terms[1], inner), bindings);
      Narrow(terms[0], literal.sign == "min" || literal.sign == "max" ? KindsOf(terms[1], inner) : kInteger, bindings);
    } else if (literal.sign == "=") {
      for (const Term& term : terms) NoteParts(term, bindings);
      Narrow(terms[0], KindsOf(terms[1], bindings), bindings);
      Narrow(terms[1], KindsOf(terms[0], bindings), bindings);
    }
  }
  return bindings;
}

void KindCheck::NoteParts(const Term& term, const Bindings& bindings) {
  if (term.form != Term::Form::kCompound) return;
  for (const Term& part : term.parts) {
    const Kinds kinds = KindsOf(part, bindings);
    if (kinds != kEveryKind && (kinds & ~inside_) != 0) {
      inside_ |= kinds;
      grew_ = true;
    }
    NoteParts(part, bindings);
  }
}

void KindCheck::Note(const Atom& head, const Bindings& bindings) {
  std::vector<Kinds>& columns = columns_[head.predicate];
  columns.resize(head.terms.size());
  for (size_t i = 0; i < columns.size(); ++i) {
    const Kinds kinds = KindsOf(head.terms[i], bindings);
    grew_ |= (kinds & ~columns[i]) != 0;
    columns[i] |= kinds;
    NoteParts(head.terms[i], bindings);
  }
}

bool KindCheck::NeedsGuard(const Literal& literal, const Bindings& bindings) const {
  const Kinds right = KindsOf(literal.terms[1], bindings);
  if (literal.form == Literal::Form::kAggregate) {
    if (literal.sign == "sum") RefuseInexact(right, *literal.span);
    if (literal.sign != "min" && literal.sign != "max") return false;
    RefuseUnordered(right, right, *literal.span);
    if (std::popcount(right) > 1) Refuse("the order of values of different kinds", literal.span);
    return false;
  }
  if (literal.sign == "=") {
    for (const Term& operand : literal.terms[1].parts) RefuseInexact(KindsOf(operand, bindings), *literal.span);
    return false;
  }
  const Kinds left = KindsOf(literal.terms[0], bindings);
  RefuseUnordered(left, right, *literal.span);
  return std::popcount(left | right) > 1 || ((left | right) & ~kOrdered) != 0;
}

void KindCheck::Apply(Program& program) {
  do {
    grew_ = false;
    for (const Rule& rule : program.rules()) Note(rule.head, Infer(rule));
  } while (grew_);

  std::string range;
  for (Rule& rule : program.rules()) {
    const Bindings bindings = Infer(rule);
    for (size_t i = 0, count = rule.body.size(); i < count; ++i) {
      if (!rule.body[i].span || !NeedsGuard(rule.body[i], bindings)) continue;
      if (range.empty()) range = program.NewPredicate("same_kind");
      // The lesser is on the left. No name of a variable of the query begins with an underscore.
      const std::vector<Term> sides = rule.body[i].terms;
      const Term low = Term::Variable("_Low" + std::to_string(i));
      const Term high = Term::Variable("_High" + std::to_string(i));
      rule.body.push_back(Literal::Of({range, {low, high}}));
      rule.body.push_back(Literal::Compare(low, "<=", sides[0]));
      rule.body.push_back(Literal::Compare(sides[1], "<=", high));
    }
  }
  if (range.empty()) return;
  for (const auto& [low, high] : kRanges) program.Add({range, {Term{.text = low}, Term{.text = high}}}, {});
}

}  // namespace tarski::datalog
