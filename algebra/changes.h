#pragma once

#include <map>
#include <string>
#include <vector>

#include "algebra/expressions.h"
#include "algebra/hash_table.h"

namespace tarski {

/// What one statement writes, in the statement's ids. Nothing but new objects reaches the transaction before Apply, so
/// every expression reads the state before the statement. For one thread, while no other reads.
class Changes {
 public:
  /// The transaction is null where the statement is only explained.
  Changes(const Context& context, Transaction* transaction) : context_(context), transaction_(transaction) {}

  /// The relation is created if it is missing.
  void Ensure(const std::string& name, RelationKind kind) { ensured_.emplace_back(name, kind); }
  /// Objects whose keys were never used.
  std::vector<Id> NewObjects(const std::string& class_name, size_t count);
  /// An id that stands for a link to be made, and may take attributes.
  Id NewLink(const std::string& edge, Pair ends);
  void Add(const std::string& name, const std::vector<Pair>& pairs);
  void Remove(const std::string& name, const std::vector<Pair>& pairs);
  /// A link goes with its attributes. A node gains nothing; its stored pairs are for the caller to remove.
  void Delete(Id id);

  /// Writes everything, removals first, and has the transaction check the schema.
  void Apply();
  /// After Apply: the id that the same value, or the link that was made, has in `after`.
  Id Outcome(Id id, Values& after) const;

 private:
  bool IsLink(Id id) const;
  Id Store(Id id);
  /// These two take one of the statement's own ids.
  Id StoredAs(Id own) const;
  void NoteStored(Id own, Id stored);
  void ApplyRemovals();
  void ApplyLinks();
  void ApplyPairs(const std::string& name, const std::vector<Pair>& pairs);

  const Context& context_;
  Transaction* transaction_;
  std::vector<std::pair<std::string, RelationKind>> ensured_;
  std::map<std::string, std::vector<Pair>> added_;
  std::map<std::string, std::vector<Pair>> removed_;
  std::map<std::string, std::vector<Id>> new_links_;
  std::vector<Link> deleted_links_;
  HashSet<Id> deleted_;
  /// From the statement's own ids to the transaction's, by their distance from the first; kNoId where there is none.
  std::vector<Id> stored_;
};

/// All pairs of a bounded relation.
std::vector<Pair> PairsOf(const Context& context, const Relation& relation);

/// The effects `name := union(name, pairs)` and `name := diff(name, pairs)`. `changes` must outlive the program's run.
ExpressionPtr AddTo(Expressions& expressions, Changes& changes, const std::string& name, const ExpressionPtr& pairs);
ExpressionPtr RemoveFrom(Expressions& expressions, Changes& changes, const std::string& name,
                         const ExpressionPtr& pairs);
/// Changes::Delete for each value of an identity relation.
ExpressionPtr DeleteEach(Expressions& expressions, Changes& changes, const ExpressionPtr& values);

}  // namespace tarski
