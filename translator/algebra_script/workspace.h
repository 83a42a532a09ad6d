#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "algebra/changes.h"
#include "translator/algebra_script/algebra_script.h"

namespace tarski {

/// An AlgebraSession while a script runs: its relations are ids, in a context that lasts until the script next writes.
class Workspace {
 public:
  /// Throws for a session that holds a link which this database cannot have given out.
  Workspace(const Environment& environment, const AlgebraSession& session);
  AlgebraSession ToSession() const;

  const Context& context() const { return epoch_->context; }
  /// Applies changes that were gathered in the context, and moves to a new one, which sees them.
  void Write(Changes& changes);

  struct Held {
    std::vector<Pair> pairs;
    RelationPtr relation;  ///< Of the same pairs; null until it is read.
  };
  const std::map<std::string, Held, std::less<>>& relations() const { return relations_; }
  void Assign(const std::string& name, const Relation& relation);
  /// Returns whether there was such a relation.
  bool Forget(const std::string& name) { return relations_.erase(name) > 0; }
  /// Null where the session has no such relation.
  ExpressionPtr Read(const std::string& name, Expressions& expressions);

  std::map<std::string, Value, std::less<>> variables;
  bool relation_sensitive_oids = false;

 private:
  struct Epoch {
    explicit Epoch(const Environment& environment)
        : values(environment.snapshot),
          context{environment.snapshot, values, environment.budget, environment.workers} {}

    Values values;
    Context context;
  };

  Value Portable(const Value& value) const;

  const Environment& environment_;
  std::unique_ptr<Epoch> epoch_;
  std::map<std::string, Held, std::less<>> relations_;
};

}  // namespace tarski
