#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "algebra/error.h"
#include "translator/datalog/term.h"

namespace tarski::datalog {

/// Ends EXPLAIN DATALOG with an error that says what cannot be said.
[[noreturn]] void Refuse(const std::string& what, std::optional<Span> span);

struct Atom {
  std::string predicate;
  std::vector<Term> terms;

  std::string Print() const;
  bool operator==(const Atom&) const = default;
};

/// The atom with further terms at its end.
Atom With(Atom atom, const std::vector<Term>& more);

struct Literal {
  enum class Form { kAtom, kNot, kComparison, kAggregate };

  static Literal Of(Atom atom) { return {Form::kAtom, std::move(atom)}; }
  static Literal Not(Atom atom) { return {Form::kNot, std::move(atom)}; }
  static Literal Compare(Term left, std::string sign, Term right, std::optional<Span> span = std::nullopt) {
    return {Form::kComparison, {}, std::move(sign), {std::move(left), std::move(right)}, span};
  }
  /// `result = #function { tuple : atom }`, over the first term of each distinct tuple.
  static Literal Aggregate(Term result, std::string function, std::vector<Term> tuple, Atom atom, Span span);

  std::string Print() const;
  bool operator==(const Literal& other) const {
    return form == other.form && atom == other.atom && sign == other.sign && terms == other.terms;
  }

  Form form = Form::kAtom;
  Atom atom;
  std::string sign;         ///< Of a comparison; or an aggregate's function.
  std::vector<Term> terms;  ///< The two sides; or an aggregate's result, and then its tuple.
  /// Set where the query's own values are ordered or calculated with, which their kinds may forbid.
  std::optional<Span> span;
};

struct Rule {
  Atom head;
  std::vector<Literal> body;

  std::string Print() const;
};

/// Hands out names that differ from each other, each as near to a user's name as gringo's syntax allows.
class Identifiers {
 public:
  enum class Case { kLower, kUpper };

  Identifiers(Case initial, std::set<std::string> reserved) : initial_(initial), taken_(std::move(reserved)) {}

  std::string Take(std::string_view wish);

 private:
  Case initial_;
  std::set<std::string> taken_;
  std::map<std::string, size_t> last_number_;
};

/// The rules of a program, in the order in which they were made.
class Program {
 public:
  static constexpr std::string_view kAnswer = "answer";

  std::string NewPredicate(std::string_view wish) { return predicates_.Take(wish); }
  void Add(Atom head, std::vector<Literal> body);
  /// Drops the rules that `answer` does not need, and returns the predicates that it does, with their arities.
  std::map<std::string, size_t> Prune();

  std::vector<Rule>& rules() { return rules_; }

 private:
  Identifiers predicates_{Identifiers::Case::kLower, {std::string(kAnswer), "not"}};
  std::vector<Rule> rules_;
  std::set<std::string> printed_;
};

}  // namespace tarski::datalog
