#include "translator/datalog/program.h"

#include <algorithm>
#include <cctype>

namespace tarski::datalog {

void Refuse(const std::string& what, std::optional<Span> span) {
  throw Error(ErrorCode::kInvalid, "Datalog cannot say " + what + "; EXPLAIN without DATALOG shows the plan", span);
}

std::string Atom::Print() const { return terms.empty() ? predicate : predicate + "(" + datalog::Print(terms) + ")"; }

Atom With(Atom atom, const std::vector<Term>& more) {
  atom.terms.insert(atom.terms.end(), more.begin(), more.end());
  return atom;
}

Literal Literal::Aggregate(Term result, std::string function, std::vector<Term> tuple, Atom atom, Span span) {
  if (tuple.empty()) tuple.push_back(Term::Integer(1));
  tuple.insert(tuple.begin(), std::move(result));
  return {Form::kAggregate, std::move(atom), std::move(function), std::move(tuple), span};
}

std::string Literal::Print() const {
  switch (form) {
    case Form::kAtom:
      return atom.Print();
    case Form::kNot:
      return "not " + atom.Print();
    case Form::kComparison:
      return terms[0].Print() + " " + sign + " " + terms[1].Print();
    case Form::kAggregate:
      break;
  }
  const std::vector<Term> tuple(terms.begin() + 1, terms.end());
  return terms[0].Print() + " = #" + sign + " { " + datalog::Print(tuple) + " : " + atom.Print() + " }";
}

std::string Rule::Print() const {
  std::string text = head.Print();
  for (const Literal& literal : body) text += (&literal == body.data() ? " :- " : ", ") + literal.Print();
  return text + ".";
}

std::string Identifiers::Take(std::string_view wish) {
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  std::string stem;
  for (const char c : wish) {
    if (is_letter(c) || (c >= '0' && c <= '9')) {
      stem += c;
    } else if (!stem.empty() && stem.back() != '_') {
      stem += '_';
    }
  }
  if (stem.empty() || !is_letter(stem.front())) stem.insert(0, "x");
  stem.front() = static_cast<char>(initial_ == Case::kUpper ? std::toupper(stem.front()) : std::tolower(stem.front()));
  std::string name = stem;
  size_t& number = last_number_.try_emplace(stem, 1).first->second;
  while (!taken_.insert(name).second) name = stem + std::to_string(++number);
  return name;
}

void Program::Add(Atom head, std::vector<Literal> body) {
  if (std::find(body.begin(), body.end(), Literal::Of(head)) != body.end()) return;
  Rule rule{std::move(head), std::move(body)};
  if (printed_.insert(rule.Print()).second) rules_.push_back(std::move(rule));
}

std::map<std::string, size_t> Program::Prune() {
  std::multimap<std::string, const Rule*> by_head;
  for (const Rule& rule : rules_) by_head.emplace(rule.head.predicate, &rule);
  std::map<std::string, size_t> needed;
  for (std::vector<std::string> pending{std::string(kAnswer)}; !pending.empty();) {
    const auto [first, last] = by_head.equal_range(pending.back());
    pending.pop_back();
    for (auto entry = first; entry != last; ++entry) {
      for (const Literal& literal : entry->second->body) {
        const Atom& atom = literal.atom;
        if (literal.form != Literal::Form::kComparison && needed.emplace(atom.predicate, atom.terms.size()).second) {
          pending.push_back(atom.predicate);
        }
      }
    }
  }
  std::erase_if(rules_, [&](const Rule& rule) {
    return rule.head.predicate != kAnswer && !needed.contains(rule.head.predicate);
  });
  return needed;
}

}  // namespace tarski::datalog
