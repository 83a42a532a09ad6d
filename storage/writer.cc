#include "storage/writer.h"

#include <fmt/core.h>

#include "algebra/error.h"
#include "storage/pair_sort.h"
#include "storage/schema_check.h"
#include "storage/value_codec.h"

namespace tarski::storage {

Writer::Writer(History& history, const Budget& budget)
    : engine_(history.engine()),
      budget_(budget),
      turn_(history, budget),
      counters_(turn_.base().counters()),
      changes_(turn_.base().view(), counters_.next_relation),
      dictionary_(turn_.base(), changes_),
      relations_(turn_.base().catalog(), changes_, counters_),
      links_(relations_, dictionary_) {}

std::shared_ptr<const Page> Writer::LoadPage(RelationId relation, Direction direction, uint32_t page) const {
  const PairSet pairs(changes_, relation, direction);
  return changes_.Touches(pairs.KeyOf(page)) ? pairs.ReadPage(page) : turn_.base().LoadPage(relation, direction, page);
}

Id Writer::Intern(const Value& value) {
  budget_.Check();
  if (value.kind() == Value::Kind::kLink) {
    throw Error(ErrorCode::kInvalid, "a link cannot be stored as a node or as the value of an attribute");
  }
  std::string code;
  EncodeValue(value, code);
  return dictionary_.Intern(code);
}

Id Writer::NewObject(const std::string& class_name) {
  // The dictionary never forgets, so a key that it lacks was never used. The underscore keeps generated keys apart
  // from the plain numbers that a later load is likely to bring.
  const Id fresh = dictionary_.size();
  while (Intern(Value::Object(class_name, "_" + std::to_string(counters_.next_object_key++))) != fresh) {
  }
  ++objects_created_;
  return fresh;
}

void Writer::Drop(const std::string& name, RelationKind kind) {
  relations_.Entry(name, kind);
  if (kind == RelationKind::kClass) RequireUnneededClass(name, relations_, dictionary_);
  if (kind == RelationKind::kEdge) links_.Release(name);
  relations_.Drop(name);
}

void Writer::RefuseLinks(const std::string& name, RelationKind kind, std::span<const Pair> pairs) const {
  ValueReader values(dictionary_);
  for (const auto [left, right] : pairs) {
    budget_.Check();
    const bool left_is_link = values[left].kind() == Value::Kind::kLink;
    if (values[right].kind() == Value::Kind::kLink || (left_is_link && kind != RelationKind::kAttribute)) {
      throw Error(ErrorCode::kInvalid,
                  fmt::format("a link cannot be stored as a node or a value of {}", SpellName(name)));
    }
    if (kind == RelationKind::kClass && left != right) {
      throw Error(ErrorCode::kSchema,
                  fmt::format("{} is a class, which pairs each member only with itself, not {} with {}",
                              SpellName(name), Spell(values[left]), Spell(values[right])));
    }
  }
}

void Writer::AddPairs(const std::string& name, std::vector<Pair> pairs) {
  const RelationKind kind = relations_.Entry(name).kind;
  SortUnique(pairs);
  RefuseLinks(name, kind, pairs);
  if (kind == RelationKind::kEdge) return links_.AddPairs(name, pairs);
  relations_.Apply(PairSet::Edit::kAdd, name, pairs);
}

void Writer::RemovePairs(const std::string& name, std::vector<Pair> pairs) {
  SortUnique(pairs);
  if (relations_.Entry(name).kind == RelationKind::kEdge) return links_.RemovePairs(name, pairs);
  relations_.Apply(PairSet::Edit::kRemove, name, pairs);
}

std::vector<Id> Writer::AddLinks(const std::string& edge, std::span<const Pair> ends) {
  RefuseLinks(edge, RelationKind::kEdge, ends);
  return links_.Add(edge, ends);
}

void Writer::EndStatement() { CheckDeclarations(relations_, dictionary_); }

std::optional<CommitResult> Writer::FindRequest(std::string_view request_id) const {
  if (request_id.size() > kMaxRequestIdBytes) {
    throw Error(ErrorCode::kInvalid, fmt::format("a request id is over the limit of {} bytes", kMaxRequestIdBytes));
  }
  if (request_id.empty()) return std::nullopt;
  std::optional<CommitResult> result = ReadRequest(turn_.base().view(), request_id);
  if (result) turn_.AwaitDurable();
  return result;
}

CommitResult Writer::Preview() {
  EndStatement();
  CommitResult result{.version = base_version(), .objects_created = objects_created_};
  for (const auto& [name, change] : relations_.changed()) result.changes.push_back(change);
  return result;
}

CommitResult Writer::Commit(std::string_view request_id) {
  std::optional<CommitResult> result = FindRequest(request_id);
  if (!result) {
    result = Preview();
    Append(request_id, *result);
  }
  turn_.PassOn();
  // Also without a change: what the transaction read must not be lost after it was reported.
  turn_.AwaitDurable();
  return std::move(*result);
}

void Writer::Append(std::string_view request_id, CommitResult& result) {
  const bool changed = !result.changes.empty() || objects_created_ != 0;
  if (!changed && request_id.empty()) return;
  if (changed) {
    dictionary_.WriteIndex();
    counters_.dictionary_size = dictionary_.size();
    result.version = ++counters_.version;
  }
  budget_.Check();

  constexpr size_t kRoomForCatalog = 4096;
  Engine::Batch batch(engine_, changes_.bytes() + kRoomForCatalog * (1 + result.changes.size()));
  const std::vector<PageKey> pages = changed ? changes_.MoveInto(batch) : std::vector<PageKey>();
  for (const RelationChange& change : result.changes) WriteName(catalog(), change.name, batch);
  if (!request_id.empty()) WriteRequest(turn_.base().view(), request_id, result, counters_, batch);
  WriteCounters(counters_, batch);
  // The version outlives the request, so its catalog is a copy that the request does not pay for.
  const Budget::Scope uncharged(nullptr);
  turn_.Append(batch, pages, counters_, catalog());
}

}  // namespace tarski::storage
