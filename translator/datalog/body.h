#pragma once

#include <map>
#include <string>
#include <vector>

#include "translator/datalog/program.h"
#include "translator/datalog/vocabulary.h"
#include "translator/script.h"

namespace tarski::datalog {

/// The translation of one query or definition: its variables' names, and the program that its rules go to.
class Statement {
 public:
  Statement(Program& program, Vocabulary& vocabulary, const Parameters& parameters, const Budget& budget,
            bool recursive)
      : program(program), vocabulary(vocabulary), budget(budget), recursive(recursive), parameters_(parameters) {}

  /// The Datalog variable for one of the query.
  Term Variable(const std::string& name);
  Term Fresh(std::string_view wish) { return Term::Variable(names_.Take(wish)); }
  Variables VariablesOf(const std::vector<std::string>& names);
  /// Of a literal or a parameter.
  const Value& ValueOf(const syntax::Expression& constant) const;
  /// Of a term of a pattern. Each `_` is a fresh variable.
  Term TermOf(const syntax::Expression& term);

  Program& program;
  Vocabulary& vocabulary;
  const Budget& budget;
  const bool recursive;
  /// Some rule has had to take a variable from all values.
  bool ranges_over_values = false;

 private:
  const Parameters& parameters_;
  Identifiers names_{Identifiers::Case::kUpper, {}};
  std::map<std::string, std::string> variables_;
};

/// The body of a rule as it grows. A rule for a part of a pattern has the body around that part as its `outer`.
class Body {
 public:
  enum class Polarity { kPositive, kNegative };

  explicit Body(Statement& statement) : statement_(&statement) {}
  /// An empty body for a rule that this one will use. This one must stay where it is meanwhile.
  Body Inner(Polarity polarity = Polarity::kPositive) const;

  void Add(Literal literal);
  void Add(Atom atom) { Add(Literal::Of(std::move(atom))); }
  /// Adds the literals of another body.
  void Append(const Body& other);
  void Replace(const std::string& variable, const Term& by);
  /// Makes the rule safe for a variable that is known, by repeating what binds it in the bodies around.
  void Require(const std::string& variable);
  void Require(const Variables& variables);
  /// Adds the rule with this body, made safe for its head.
  void Conclude(Atom head) const;

  bool Binds(const std::string& variable) const { return bound_.contains(variable); }
  /// Whether this body or one around it binds the variable.
  bool Knows(const std::string& variable) const;
  bool Knows(const Term& term) const;
  /// Those of the variables that it knows.
  Variables Known(Variables variables) const;
  Statement& statement() const { return *statement_; }

  /// A group's predicate, applied to the variables that it shares and then to its own.
  struct Members {
    Atom atom;
    Variables own;
  };
  /// The group that has the variable as its own, here or around; or null.
  const Members* GroupOf(const std::string& variable) const;
  std::vector<Members> groups;

 private:
  Statement* statement_;
  const Body* outer_ = nullptr;
  /// Repeating the outer body would lead a recursion through negation.
  bool sealed_ = false;
  std::vector<Literal> literals_;
  Variables bound_;
};

}  // namespace tarski::datalog
