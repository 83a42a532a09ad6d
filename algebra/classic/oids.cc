#include "algebra/classic/oids.h"

#include <fmt/core.h>

#include <random>

#include "algebra/changes.h"
#include "algebra/classic/listing.h"
#include "algebra/kernels/kernels.h"

namespace tarski::classic {

RelationPtr TagPairs(const Context& context, Tagging tagging, const OidName& name, const Relation& relation) {
  Values& values = context.values;
  std::vector<Pair> pairs = PairsOf(context, relation);
  if (tagging == Tagging::kAll) SortByValue(context, pairs);
  std::vector<Value> all;
  for (Pair& pair : pairs) {
    context.budget.Check();
    const Value oid = name ? Value::Tuple({*name, values[pair.left], values[pair.right]})
                           : Value::Tuple({values[pair.left], values[pair.right]});
    const Id id = values.Intern(oid);
    if (tagging == Tagging::kAll) all.push_back(oid);
    pair = {id, tagging == Tagging::kLeft ? pair.left : tagging == Tagging::kRight ? pair.right : id};
  }
  if (!all.empty()) {
    const Id whole = values.Intern(Value::Tuple(std::move(all)));
    for (Pair& pair : pairs) pair.right = whole;
  }
  return kernels::FromPairs(context, std::move(pairs));
}

RelationPtr SetTag(const Context& context, const Relation& relation) {
  std::vector<Pair> pairs;
  std::vector<Pair> row;
  const auto cursor = relation.Open();
  for (const Id left : relation.Lefts()) {
    context.budget.Check();
    row.clear();
    for (const Id right : cursor->Row(left)) row.push_back({left, right});
    if (row.empty()) continue;
    SortByValue(context, row);
    std::vector<Value> items;
    items.reserve(row.size());
    for (const Pair pair : row) items.push_back(context.values[pair.right]);
    pairs.push_back({left, context.values.Intern(Value::Tuple(std::move(items)))});
  }
  return kernels::FromPairs(context, std::move(pairs));
}

std::string FreshKey() {
  // A script that only reads has no counter in the database to draw on, and a session may store its objects later.
  static const uint64_t kProcess = [] {
    std::random_device device;
    return uint64_t{device()} << 32 | device();
  }();
  static std::atomic<uint64_t> next{1};
  return fmt::format("{:016x}_{}", kProcess, next.fetch_add(1, std::memory_order_relaxed));
}

RelationPtr NewObjects(const Context& context, const std::string& key, const Relation* oids) {
  if (oids == nullptr) return kernels::FromIds(context, {context.values.Intern(Value::Object("new", key))});
  std::vector<Pair> pairs;
  for (const Id oid : ListLefts(context, *oids)) {
    context.budget.Check();
    pairs.push_back({context.values.Intern(Value::Object("new", fmt::format("{}_{}", key, oid))), oid});
  }
  return kernels::FromPairs(context, std::move(pairs));
}

}  // namespace tarski::classic
