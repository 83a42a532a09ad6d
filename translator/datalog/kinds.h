#pragma once

#include <map>
#include <string>
#include <vector>

#include "translator/datalog/program.h"

namespace tarski::datalog {

/// Works out which kinds of value each column may hold, and with that makes gringo order and calculate as TQL does.
class KindCheck {
 public:
  void AddFact(const Atom& fact);
  /// Call it after the facts. It guards each comparison that may meet two kinds, since gringo orders all terms and TQL
  /// only those of one kind. It refuses what gringo would get wrong, such as the order of floats.
  void Apply(Program& program);

 private:
  using Bindings = std::map<std::string, Kinds>;

  Bindings Infer(const Rule& rule);
  Kinds KindsOf(const Term& term, const Bindings& bindings) const;
  void Narrow(const Term& term, Kinds kinds, Bindings& bindings) const;
  void Match(const Atom& atom, Bindings& bindings);
  void NoteParts(const Term& term, const Bindings& bindings);
  void Note(const Atom& head, const Bindings& bindings);
  bool NeedsGuard(const Literal& literal, const Bindings& bindings) const;

  std::map<std::string, std::vector<Kinds>> columns_;
  Kinds inside_ = 0;  ///< Of the parts of all tuples and links.
  bool grew_ = false;
};

}  // namespace tarski::datalog
