#include "algebra/changes.h"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/defined_links.h"
#include "algebra/machine.h"

namespace tarski {
namespace {

/// The serial of a link that is yet to be made.
constexpr uint64_t kUnmade = uint64_t{1} << 62;

ExpressionPtr Assignment(Expressions& expressions, const std::string& instruction, const std::string& operation,
                         const std::string& name, const ExpressionPtr& pairs,
                         std::function<void(const std::vector<Pair>&)> record) {
  Operator op{.name = instruction,
              .arguments = SpellName(name),
              .execute = [record = std::move(record)](Machine& machine, const Items& operands) -> Item {
                record(PairsOf(machine.context(), *std::get<RelationPtr>(operands[0])));
                return {};
              },
              .print =
                  [operation, name](const std::vector<std::string>& operands) {
                    return fmt::format("{0} := {1}({0},{2})", SpellName(name), operation, operands[0]);
                  }};
  return expressions.Make(std::move(op), {pairs}, {pairs->estimate}, false);
}

/// Makes room for `more`. A vector's own growth cannot be stopped, and takes long for hundreds of megabytes.
void Grow(const Budget& budget, std::vector<Pair>& pairs, size_t more) {
  constexpr size_t kPiece = 1 << 18;
  std::vector<Pair> grown;
  grown.reserve(pairs.size() + std::max(pairs.size(), more));
  for (size_t done = 0; done < pairs.size(); done = grown.size()) {
    budget.Check();
    grown.insert(grown.end(), pairs.data() + done, pairs.data() + std::min(pairs.size(), done + kPiece));
  }
  pairs = std::move(grown);
}

}  // namespace

std::vector<Id> Changes::NewObjects(const std::string& class_name, size_t count) {
  std::vector<Id> ids(count);
  for (Id& id : ids) {
    context_.budget.Check();
    id = transaction_->NewObject(class_name);
  }
  std::shared_ptr<const ValuePage> page;
  uint32_t loaded = 0;
  for (Id& id : ids) {
    context_.budget.Check();
    if (page == nullptr || loaded != id >> kPageBits) page = transaction_->LoadValues(loaded = id >> kPageBits);
    const Id own = context_.values.Intern((*page)[id & (kPageSize - 1)]);
    NoteStored(own, id);
    id = own;
  }
  return ids;
}

Id Changes::NewLink(const std::string& edge, Pair ends) {
  std::vector<Id>& links = new_links_[edge];
  links.push_back(context_.values.Intern(Value::OfLink({edge, ends.left, ends.right, kUnmade + links.size()})));
  return links.back();
}

void Changes::Add(const std::string& name, const std::vector<Pair>& pairs) {
  std::vector<Pair>& all = added_[name];
  all.insert(all.end(), pairs.begin(), pairs.end());
}

void Changes::Remove(const std::string& name, const std::vector<Pair>& pairs) {
  const Id stored = context_.values.stored();
  std::vector<Pair>& all = removed_[name];
  for (const Pair& pair : pairs) {
    if (pair.left < stored && pair.right < stored) all.push_back(pair);
  }
}

void Changes::Delete(Id id) {
  context_.budget.Check();
  if (!deleted_.insert(id).second || !IsLink(id)) return;
  const Link& link = context_.values[id].link();
  if (link.serial / kUnmade == 1) return;
  if (!context_.snapshot.catalog().relations.contains(link.edge)) {
    throw Error(ErrorCode::kSchema, fmt::format("{} is defined, so its links cannot be deleted", SpellName(link.edge)));
  }
  deleted_links_.push_back(link);
}

bool Changes::IsLink(Id id) const { return context_.values[id].kind() == Value::Kind::kLink; }

Id Changes::Store(Id id) {
  if (IsLink(id)) {
    throw Error(ErrorCode::kInvalid, fmt::format("the link {} cannot be stored as a node or a value; store its "
                                                 "source() and target(), or DEFINE the edge",
                                                 Spell(context_.values[id])));
  }
  if (id < context_.values.stored()) return id;
  if (StoredAs(id) == kNoId) NoteStored(id, transaction_->Intern(context_.values[id]));
  return StoredAs(id);
}

Id Changes::StoredAs(Id own) const {
  const size_t index = own - context_.values.stored();
  return index < stored_.size() ? stored_[index] : kNoId;
}

void Changes::NoteStored(Id own, Id stored) {
  const size_t index = own - context_.values.stored();
  if (index >= stored_.size()) stored_.resize(index + 1, kNoId);
  stored_[index] = stored;
}

void Changes::Apply() {
  for (const auto& [name, kind] : ensured_) transaction_->Ensure(name, kind);
  ApplyRemovals();
  // Bare pairs gain their attributes before they gain twins, and a pair that a new link joins needs no bare one.
  std::map<std::string, std::vector<Pair>> pairs_of_edges;
  std::map<std::string, std::vector<Pair>> of_new_links;
  for (auto& [name, pairs] : added_) {
    if (transaction_->catalog().relations.at(name).kind == RelationKind::kEdge) {
      pairs_of_edges[name] = std::move(pairs);
      continue;
    }
    std::erase_if(pairs, [&, &attribute = name](const Pair& pair) {
      context_.budget.Check();
      const bool waits = IsLink(pair.left) && context_.values[pair.left].link().serial / kUnmade == 1;
      if (waits) of_new_links[attribute].push_back(pair);
      return waits;
    });
    ApplyPairs(name, pairs);
  }
  ApplyLinks();
  for (auto& [name, pairs] : of_new_links) ApplyPairs(name, pairs);
  for (auto& [name, pairs] : pairs_of_edges) ApplyPairs(name, pairs);
  transaction_->EndStatement();
}

void Changes::ApplyRemovals() {
  if (!deleted_links_.empty()) transaction_->RemoveLinks(deleted_links_);
  for (auto& [name, pairs] : removed_) {
    if (!pairs.empty()) transaction_->RemovePairs(name, std::move(pairs));
  }
}

void Changes::ApplyLinks() {
  for (auto& [edge, links] : new_links_) {
    std::erase_if(links, [&](Id id) {
      const Link& link = context_.values[id].link();
      return deleted_.contains(id) || deleted_.contains(link.source) || deleted_.contains(link.target);
    });
    std::vector<Pair> ends;
    for (const Id id : links) {
      context_.budget.Check();
      const Link& link = context_.values[id].link();
      ends.push_back({Store(link.source), Store(link.target)});
    }
    const std::vector<Id> made = transaction_->AddLinks(edge, ends);
    for (size_t i = 0; i < made.size(); ++i) NoteStored(links[i], made[i]);
  }
}

void Changes::ApplyPairs(const std::string& name, const std::vector<Pair>& pairs) {
  const bool is_attribute = transaction_->catalog().relations.at(name).kind == RelationKind::kAttribute;
  std::vector<Pair> ready;
  std::vector<Link> links;
  std::vector<Id> values_of_links;
  for (const Pair pair : pairs) {
    context_.budget.Check();
    if (deleted_.contains(pair.left) || (!is_attribute && deleted_.contains(pair.right))) continue;
    if (!is_attribute || !IsLink(pair.left)) {
      ready.push_back({Store(pair.left), Store(pair.right)});
    } else if (const Link& link = context_.values[pair.left].link(); link.serial / kUnmade == 1) {
      if (const Id made = StoredAs(pair.left); made != kNoId) ready.push_back({made, Store(pair.right)});
    } else if (transaction_->catalog().relations.contains(link.edge)) {
      links.push_back(link);
      values_of_links.push_back(pair.right);
    } else {
      throw Error(ErrorCode::kSchema,
                  fmt::format("{} is defined, so its links cannot be written to", SpellName(link.edge)));
    }
  }
  const std::vector<Id> ids = links.empty() ? std::vector<Id>() : transaction_->StoreLinks(links);
  for (size_t i = 0; i < ids.size(); ++i) {
    if (ids[i] != kNoId) ready.push_back({ids[i], Store(values_of_links[i])});
  }
  if (!ready.empty()) transaction_->AddPairs(name, std::move(ready));
}

Id Changes::Outcome(Id id, Values& after) const {
  if (id < context_.values.stored() || id == kNoId) return id;
  if (const Id stored = StoredAs(id); stored != kNoId) return stored;
  if (!IsLink(id)) return after.Intern(context_.values[id]);
  Link link = context_.values[id].link();
  link.source = Outcome(link.source, after);
  link.target = Outcome(link.target, after);
  if (link.serial >= kDefinedLink) link.serial = kDefinedLink + Outcome(link.serial - kDefinedLink, after);
  return after.Intern(Value::OfLink(std::move(link)));
}

std::vector<Pair> PairsOf(const Context& context, const Relation& relation) {
  std::vector<Pair> pairs;
  const std::unique_ptr<Cursor> cursor = relation.Open();
  for (const Id left : relation.Lefts()) {
    context.budget.Check();
    const Ids row = cursor->Row(left);
    if (pairs.size() + row.size() > pairs.capacity()) Grow(context.budget, pairs, row.size());
    for (const Id right : row) pairs.push_back({left, right});
  }
  return pairs;
}

ExpressionPtr AddTo(Expressions& expressions, Changes& changes, const std::string& name, const ExpressionPtr& pairs) {
  return Assignment(expressions, "add", "union", name, pairs,
                    [&changes, name](const std::vector<Pair>& found) { changes.Add(name, found); });
}

ExpressionPtr RemoveFrom(Expressions& expressions, Changes& changes, const std::string& name,
                         const ExpressionPtr& pairs) {
  return Assignment(expressions, "remove", "diff", name, pairs,
                    [&changes, name](const std::vector<Pair>& found) { changes.Remove(name, found); });
}

ExpressionPtr DeleteEach(Expressions& expressions, Changes& changes, const ExpressionPtr& values) {
  Operator op{.name = "delete", .execute = [&changes](Machine&, const Items& operands) -> Item {
                for (const Id id : std::get<RelationPtr>(operands[0])->Lefts()) changes.Delete(id);
                return {};
              }};
  return expressions.Make(std::move(op), {values}, {values->estimate}, false);
}

}  // namespace tarski
