#include "translator/algebra_script/workspace.h"

#include <algorithm>

#include "algebra/kernels/kernels.h"
#include "algebra/machine.h"

namespace tarski {

Workspace::Workspace(const Environment& environment, const AlgebraSession& session)
    : relation_sensitive_oids(session.relation_sensitive_oids),
      environment_(environment),
      epoch_(std::make_unique<Epoch>(environment)) {
  Values& values = epoch_->values;
  for (const auto& [name, value] : session.variables) variables[name] = Portable(value);
  for (const auto& [name, pairs] : session.relations) {
    std::vector<Pair>& ids = relations_[name].pairs;
    for (const auto& [left, right] : pairs) {
      environment.budget.Check();
      ids.push_back({values.Intern(Portable(left)), values.Intern(Portable(right))});
    }
  }
}

AlgebraSession Workspace::ToSession() const {
  AlgebraSession session{.variables = variables, .relation_sensitive_oids = relation_sensitive_oids};
  for (const auto& [name, held] : relations_) {
    AlgebraSession::Pairs& pairs = session.relations[name];
    for (const Pair pair : held.pairs) {
      environment_.budget.Check();
      pairs.emplace_back(Portable(epoch_->values[pair.left]), Portable(epoch_->values[pair.right]));
    }
  }
  return session;
}

/// A link holds ids, and only stored ones mean the same in another script.
Value Workspace::Portable(const Value& value) const {
  if (value.kind() == Value::Kind::kTuple) {
    for (const Value& item : value.items()) Portable(item);
  } else if (value.kind() == Value::Kind::kLink) {
    const Link& link = value.link();
    const Snapshot& snapshot = environment_.snapshot;
    // The high serials are those of defined links, and of links that are yet to be made.
    if (std::max(link.source, link.target) >= snapshot.dictionary_size() || link.serial >> 62 != 0) {
      throw Error(ErrorCode::kInvalid, "a session can keep only links that this database stores");
    }
  }
  return value;
}

void Workspace::Write(Changes& changes) {
  changes.Apply();
  auto next = std::make_unique<Epoch>(environment_);
  for (auto& [name, held] : relations_) {
    held.relation = nullptr;
    for (Pair& pair : held.pairs) {
      environment_.budget.Check();
      pair = {changes.Outcome(pair.left, next->values), changes.Outcome(pair.right, next->values)};
    }
  }
  epoch_ = std::move(next);
}

void Workspace::Assign(const std::string& name, const Relation& relation) {
  relations_[name] = {PairsOf(context(), relation)};
}

ExpressionPtr Workspace::Read(const std::string& name, Expressions& expressions) {
  const auto found = relations_.find(name);
  if (found == relations_.end()) return nullptr;
  Held& held = found->second;
  if (held.relation == nullptr) held.relation = kernels::FromPairs(context(), held.pairs);
  const auto size = static_cast<double>(held.pairs.size());
  const double values = std::min<double>(size, epoch_->values.size());
  return expressions.Make({.name = "session",
                           .arguments = SpellName(name),
                           .execute = [relation = held.relation](Machine&, const Items&) { return Item(relation); },
                           .print = [name](const std::vector<std::string>&) { return SpellName(name); }},
                          {}, {.estimate = {size, values, values}});
}

}  // namespace tarski
