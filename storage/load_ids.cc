#include "storage/load_ids.h"

#include <algorithm>
#include <charconv>
#include <map>

#include "storage/bytes.h"
#include "storage/pair_sort.h"
#include "storage/value_codec.h"

namespace tarski::storage {
namespace {

enum class Role : uint8_t { kUnused, kValue, kNode };

std::vector<Role> Roles(const StagedLoad& load) {
  std::vector<Role> roles(load.table.codes().size());
  const auto mark_values = [&](const StagedLoad::Attributes& attributes, bool of_nodes) {
    for (const auto& [name, pairs] : attributes) {
      CheckBudget();
      for (const Pair pair : pairs) {
        roles[pair.right] = std::max(roles[pair.right], Role::kValue);
        if (of_nodes) roles[pair.left] = Role::kNode;
      }
    }
  };
  for (const auto& [classes, attributes] : load.node_attributes) mark_values(attributes, true);
  for (const auto& [name, edge] : load.edges) {
    mark_values(edge.attributes, false);
    for (const Pair pair : edge.pairs) roles[pair.left] = roles[pair.right] = Role::kNode;
    for (const Pair pair : edge.links) roles[pair.left] = roles[pair.right] = Role::kNode;
  }
  for (const auto& [name, flags] : load.members) {
    for (size_t node = 0; node < flags.size(); ++node) {
      if (flags[node]) roles[node] = Role::kNode;
    }
  }
  return roles;
}

/// Where a value goes: groups follow each other, and within one the ranks ascend.
struct Place {
  std::pair<Value::Kind, std::string_view> group;
  Id rank = kNoId;
};

Place PlaceOf(std::string_view code) {
  Place place{{KindOfCode(code), {}}};
  ByteReader reader(code.substr(1));
  if (place.group.first == Value::Kind::kInt) {
    const bool is_small = static_cast<uint8_t>(code.front()) <= kNaturalTag + sizeof(Id);
    if (is_small) place.rank = reader.Fixed(reader.rest().size());
  } else if (place.group.first == Value::Kind::kObject) {
    place.group.second = reader.Text();
    const std::string_view key = reader.rest();
    if (std::from_chars(key.begin(), key.end(), place.rank).ptr != key.end()) place.rank = kNoId;
  }
  return place;
}

}  // namespace

std::vector<Id> AssignIds(const StagedLoad& load, DictionaryWriter& dictionary) {
  const Codes& codes = load.table.codes();
  const std::vector<Role> roles = Roles(load);
  std::vector<Id> ids = dictionary.LookupAll(codes);
  for (const Role role : {Role::kNode, Role::kValue}) {
    std::map<decltype(Place::group), std::vector<Pair>> groups;
    for (Id number = 0; number < codes.size(); ++number) {
      if (roles[number] != role || ids[number] != kNoId) continue;
      CheckBudget();
      const Place place = PlaceOf(codes[number]);
      groups[place.group].push_back({place.rank, number});
    }
    for (auto& [group, ranked] : groups) {
      SortByLeft(ranked);
      for (size_t i = 0; i < ranked.size(); ++i) {
        codes.FetchAhead(ranked, i);
        ids[ranked[i].right] = dictionary.Append(codes[ranked[i].right]);
      }
    }
  }
  dictionary.WriteIndex();
  return ids;
}

}  // namespace tarski::storage
