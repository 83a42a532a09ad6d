#include "storage/relations.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "algebra/error.h"
#include "storage/pair_sort.h"
#include "storage/wire.h"

namespace tarski::storage {
namespace {

using Edit = PairSet::Edit;

std::string_view Describe(RelationKind kind) {
  static constexpr std::array<std::string_view, 3> kNames = {"a class", "an edge", "an attribute"};
  return kNames[static_cast<size_t>(kind)];
}

void RequireNoView(const Catalog& catalog, const std::string& name) {
  if (!catalog.views.contains(name)) return;
  throw Error(ErrorCode::kSchema, fmt::format("{} is a view, and a view cannot be written to", SpellName(name)));
}

/// Applies the pairs, which are those of one direction, and updates that side's statistics.
void ApplyToSide(const PairSet& set, Edit edit, std::vector<Pair>& pairs, ChangeSet& changes, uint64_t& distinct,
                 Id& begin, Id& end) {
  distinct = std::max<int64_t>(1, static_cast<int64_t>(distinct) + set.Apply(edit, pairs, changes));
  if (edit == Edit::kRemove || pairs.empty()) return;
  begin = begin == end ? pairs.front().left : std::min(begin, pairs.front().left);
  end = std::max(end, pairs.back().left + 1);
}

}  // namespace

void RequireKind(const std::string& name, RelationKind kind, RelationKind wanted) {
  if (kind == wanted) return;
  throw Error(ErrorCode::kSchema, fmt::format("{} is {}, not {}", SpellName(name), Describe(kind), Describe(wanted)));
}

std::string SpellAttribute(const AttributeDeclaration& attribute) {
  static constexpr std::array<std::string_view, 5> kTypes = {"STRING", "INT", "FLOAT", "BOOL", "DATE"};
  return fmt::format("{} {}{}", SpellName(attribute.name), attribute.is_set ? "SET OF " : "",
                     kTypes[static_cast<size_t>(attribute.type)]);
}

CatalogEntry& Relations::Entry(const std::string& name) {
  if (const auto found = catalog_.relations.find(name); found != catalog_.relations.end()) return found->second;
  RequireNoView(catalog_, name);
  std::vector<std::string> names;
  names.reserve(catalog_.relations.size());
  for (const auto& [known, entry] : catalog_.relations) names.push_back(known);
  throw Error(ErrorCode::kUnknownName, fmt::format("unknown name {}{}", SpellName(name), OfferNearest(name, names)));
}

CatalogEntry& Relations::Entry(const std::string& name, RelationKind kind) {
  CatalogEntry& entry = Entry(name);
  RequireKind(name, entry.kind, kind);
  return entry;
}

CatalogEntry& Relations::Ensure(const std::string& name, RelationKind kind) {
  if (catalog_.relations.contains(name)) return Entry(name, kind);
  RequireName(name, "the name of a relation");
  RequireNoView(catalog_, name);
  CatalogEntry& entry = catalog_.relations[name] = {.kind = kind};
  AssignIds(entry);
  RelationChange& change = ChangeOf(name, kind);
  change.created = true;
  change.is_view = false;
  return entry;
}

void Relations::Declare(const std::string& name, RelationKind kind, const Declaration& declaration) {
  Declaration& declared = Ensure(name, kind).declaration;
  for (const AttributeDeclaration& attribute : declaration.attributes) {
    Ensure(attribute.name, RelationKind::kAttribute);
    const auto earlier = std::find_if(declared.attributes.begin(), declared.attributes.end(),
                                      [&](const AttributeDeclaration& other) { return other.name == attribute.name; });
    if (earlier == declared.attributes.end()) {
      declared.attributes.push_back(attribute);
    } else if (earlier->type != attribute.type || earlier->is_set != attribute.is_set) {
      throw Error(ErrorCode::kSchema, fmt::format("{} already declares {}, so it cannot declare {}", SpellName(name),
                                                  SpellAttribute(*earlier), SpellAttribute(attribute)));
    }
  }
  for (const auto& ends : declaration.ends) {
    Ensure(ends.first, RelationKind::kClass);
    Ensure(ends.second, RelationKind::kClass);
    if (std::count(declared.ends.begin(), declared.ends.end(), ends) == 0) declared.ends.push_back(ends);
  }
  declared.single |= declaration.single;
  if (declaration.attributes.empty() && declaration.ends.empty() && !declaration.single) return;
  ChangeOf(name, kind);
  unchecked_[name].declared = true;
}

void Relations::SetView(const std::string& name, const View& view) {
  RequireName(name, "the name of a view");
  if (const auto stored = catalog_.relations.find(name); stored != catalog_.relations.end()) {
    throw Error(ErrorCode::kSchema, fmt::format("{} is stored as {}, and cannot be redefined as a view",
                                                SpellName(name), Describe(stored->second.kind)));
  }
  const bool existed = catalog_.views.contains(name);
  if (!existed && view.statements.empty()) return;
  RelationChange& change = ChangeOf(name, view.statements.empty() ? catalog_.views[name].kind : view.kind);
  change.is_view = true;
  change.created |= !existed;
  change.dropped |= view.statements.empty();
  if (view.statements.empty()) {
    catalog_.views.erase(name);
  } else {
    catalog_.views[name] = view;
  }
}

void Relations::Clear(const std::string& name) {
  CatalogEntry& entry = Entry(name);
  if (entry.pairs.pairs == 0) return;
  DropPairs(name, entry);
  AssignIds(entry);
}

void Relations::Drop(const std::string& name) {
  const CatalogEntry& entry = Entry(name);
  DropPairs(name, entry);
  ChangeOf(name, entry.kind).dropped = true;
  catalog_.relations.erase(name);
  unchecked_.erase(name);
  for (auto& [other, holder] : catalog_.relations) {
    Declaration& declaration = holder.declaration;
    const size_t erased =
        std::erase_if(declaration.attributes, [&](const auto& attribute) { return attribute.name == name; }) +
        std::erase_if(declaration.ends, [&](const auto& ends) { return ends.first == name || ends.second == name; });
    if (erased != 0) ChangeOf(other, holder.kind);
  }
}

void Relations::Apply(Edit edit, const std::string& name, std::vector<Pair>& pairs) {
  CatalogEntry& entry = Entry(name);
  Apply(edit, entry.pairs, pairs);
  if (pairs.empty()) return;
  RelationChange& change = ChangeOf(name, entry.kind);
  (edit == Edit::kAdd ? change.pairs_added : change.pairs_removed) += pairs.size();
  // Nothing is ever required, so only a class can break a declaration by losing pairs.
  if ((edit == Edit::kAdd || entry.kind == RelationKind::kClass) && IsConstrained(name)) {
    std::vector<Pair>& noted = edit == Edit::kAdd ? unchecked_[name].added : unchecked_[name].removed;
    noted.insert(noted.end(), pairs.begin(), pairs.end());
  }
}

void Relations::Apply(Edit edit, StoredPairs& stored, std::vector<Pair>& pairs) {
  ApplyToSide(Forward(stored), edit, pairs, changes_, stored.lefts, stored.left_begin, stored.left_end);
  stored.pairs = edit == Edit::kAdd ? stored.pairs + pairs.size() : stored.pairs - pairs.size();
  if (PairSet::IsSymmetric(stored.id)) {
    stored.rights = stored.lefts = stored.pairs;
    stored.right_begin = stored.left_begin;
    stored.right_end = stored.left_end;
  } else {
    std::vector<Pair> inverted = Inverted(pairs);
    ApplyToSide(Inverse(stored), edit, inverted, changes_, stored.rights, stored.right_begin, stored.right_end);
  }
  stored.lefts = std::min(stored.lefts, stored.pairs);
  stored.rights = std::min(stored.rights, stored.pairs);
  if (stored.pairs == 0) stored = {stored.id};
}

RelationChange& Relations::ChangeOf(const std::string& name, RelationKind kind) {
  RelationChange& change = changed_[name];
  change.name = name;
  change.kind = kind;
  return change;
}

void Relations::AssignIds(CatalogEntry& entry) {
  const auto next = [&](bool symmetric) {
    if (counters_.next_relation >= UINT32_MAX - 2) {
      throw Error(ErrorCode::kExhausted, "the database has run out of relation ids; export it and load it again");
    }
    counters_.next_relation += 2;
    return StoredPairs{RelationId{counters_.next_relation - (symmetric ? 1 : 2)}};
  };
  entry.pairs = next(entry.kind == RelationKind::kClass);
  if (entry.kind != RelationKind::kEdge) return;
  entry.link_sources = next(false);
  entry.link_targets = next(false);
  entry.bare_pairs = 0;
}

void Relations::DropPairs(const std::string& name, const CatalogEntry& entry) {
  ChangeOf(name, entry.kind).pairs_removed += entry.pairs.pairs;
  if (entry.kind == RelationKind::kClass && IsConstrained(name)) {
    const std::vector<Pair> members = All(entry.pairs);
    std::vector<Pair>& removed = unchecked_[name].removed;
    removed.insert(removed.end(), members.begin(), members.end());
  }
  for (const StoredPairs* stored : {&entry.pairs, &entry.link_sources, &entry.link_targets}) {
    if (stored->pairs != 0) changes_.DropRelation(static_cast<uint32_t>(stored->id));
  }
}

bool Relations::IsConstrained(const std::string& name) const {
  for (const auto& [holder, entry] : catalog_.relations) {
    const Declaration& declaration = entry.declaration;
    if (holder == name && (entry.kind == RelationKind::kClass ? !declaration.attributes.empty()
                                                              : declaration.single || !declaration.ends.empty())) {
      return true;
    }
    for (const AttributeDeclaration& attribute : declaration.attributes) {
      if (attribute.name == name) return true;
    }
    for (const auto& [from, to] : declaration.ends) {
      if (from == name || to == name) return true;
    }
  }
  return false;
}

}  // namespace tarski::storage
