#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "algebra/context.h"
#include "translator/datalog/program.h"
#include "translator/syntax.h"

namespace tarski::datalog {

/// The predicates that stand for relations, stored or defined, and the facts of the stored ones.
class Vocabulary {
 public:
  Vocabulary(Program& program, const std::vector<const syntax::Definition*>& definitions, const Context& context);

  bool IsClass(const std::string& name) const;
  bool IsStored(const std::string& name) const { return catalog_.relations.contains(name); }
  std::vector<std::string> StoredEdges() const;
  /// Whether the definitions of `name` read it, directly or not.
  bool IsRecursive(const std::string& name) const;

  /// `name(node)` for a class, and `name(from, to)` for the rest. With a definition's label, it covers its links too.
  std::string Pairs(const std::string& name);
  /// `name_link(link, from, to)`.
  std::string Links(const std::string& edge);
  /// `predicate(link, value)` for the links of one edge. Each definition has its own, so that a label that two share
  /// ties no strata together.
  std::string Label(const std::string& edge, const std::string& attribute);
  /// `node(x)`, for the nodes of the database.
  std::string Nodes();
  /// `value(x)`, for every value in the program's facts and rules.
  std::string AllValues();

  /// The next definition that the rules so far need, or null.
  const syntax::Definition* NextDefinition();
  /// Gives the facts of the stored relations among the needed predicates.
  void ReadFacts(const std::map<std::string, size_t>& needed, const std::function<void(const Atom&)>& put);

 private:
  void Want(const std::string& name);
  std::vector<Pair> Scan(const StoredPairs& stored) const;
  Term TermOf(Id id) const;
  void ReadLinks(const std::string& edge, const std::string& predicate, const std::function<void(const Atom&)>& put);
  void DefineAllValues(const std::map<std::string, size_t>& stored);

  Program& program_;
  const std::vector<const syntax::Definition*>& definitions_;
  const Context& context_;
  const Catalog& catalog_;
  std::map<std::string, std::string> pairs_;
  std::map<std::string, std::string> links_;
  std::map<std::pair<std::string, std::string>, std::string> labels_;
  std::string nodes_;
  std::string values_;
  std::set<std::string> wanted_;
  std::vector<const syntax::Definition*> queue_;
  size_t translated_ = 0;
};

}  // namespace tarski::datalog
