#include "storage/links.h"

#include <algorithm>
#include <iterator>
#include <map>

#include "storage/bytes.h"
#include "storage/pair_sort.h"
#include "storage/value_codec.h"

namespace tarski::storage {
namespace {

using Edit = PairSet::Edit;
constexpr RelationKind kEdge = RelationKind::kEdge;

std::vector<Pair> Without(std::span<const Pair> pairs, std::span<const Pair> others) {
  std::vector<Pair> rest;
  std::set_difference(pairs.begin(), pairs.end(), others.begin(), others.end(), std::back_inserter(rest));
  return rest;
}

/// The links of each edge that still exists.
std::map<std::string, std::vector<const Link*>> ByEdge(std::span<const Link> links, const Catalog& catalog) {
  std::map<std::string, std::vector<const Link*>> groups;
  for (const Link& link : links) groups[link.edge].push_back(&link);
  std::erase_if(groups, [&](const auto& group) {
    const auto entry = catalog.relations.find(group.first);
    return entry == catalog.relations.end() || entry->second.kind != kEdge;
  });
  return groups;
}

/// (source, position) for each item, in (source, target, position) order.
std::vector<Pair> OrderOfEnds(std::span<const Pair> ends) {
  std::vector<Pair> order(ends.size());
  for (size_t row = 0; row < ends.size(); ++row) order[row] = {ends[row].right, static_cast<Id>(row)};
  SortByLeft(order);
  for (Pair& item : order) item.left = ends[item.right].left;
  SortByLeft(order);
  return order;
}

}  // namespace

void Links::AddPairs(const std::string& edge, std::vector<Pair>& pairs) {
  relations_.Apply(Edit::kAdd, edge, pairs);
  relations_.Entry(edge).bare_pairs += pairs.size();
  if (!pairs.empty()) relations_.ChangeOf(edge, kEdge).links_added += pairs.size();
}

void Links::RemovePairs(const std::string& edge, std::vector<Pair>& pairs) {
  relations_.Apply(Edit::kRemove, edge, pairs);
  if (pairs.empty()) return;
  const std::vector<Stored> stored = StoredOn(relations_.Entry(edge), pairs);
  size_t parallel = 0;
  for (size_t i = 1; i < stored.size(); ++i) parallel += stored[i].ends == stored[i - 1].ends ? 1 : 0;
  Apply(Edit::kRemove, edge, stored);
  relations_.Entry(edge).bare_pairs -= pairs.size() - (stored.size() - parallel);
  relations_.ChangeOf(edge, kEdge).links_removed += pairs.size() + parallel;
}

std::vector<Id> Links::Add(const std::string& edge, std::span<const Pair> ends) {
  CatalogEntry& entry = relations_.Entry(edge, kEdge);
  if (ends.empty()) return {};
  std::vector<Pair> sources = OrderOfEnds(ends);
  {
    std::vector<Pair> pairs(ends.size());
    std::transform(sources.begin(), sources.end(), pairs.begin(), [&](Pair item) { return ends[item.right]; });
    SortUnique(pairs);
    if (entry.pairs.pairs != 0) StoreBare(edge, Unlinked(entry, relations_.Forward(entry.pairs).Present(pairs)));
    relations_.Apply(Edit::kAdd, edge, pairs);
  }
  std::vector<Id> ids(ends.size());
  std::vector<Pair> targets(ends.size());
  for (size_t i = 0; i < ends.size(); ++i) targets[i] = ends[sources[i].right];
  for (size_t i = 0; i < ends.size(); ++i) {
    const Id id = dictionary_.AppendLink(edge, targets[i]);
    ids[sources[i].right] = id;
    sources[i] = {id, targets[i].left};
    targets[i].left = id;
  }
  relations_.Apply(Edit::kAdd, entry.link_sources, sources);
  sources = std::vector<Pair>();
  relations_.Apply(Edit::kAdd, entry.link_targets, targets);
  relations_.ChangeOf(edge, kEdge).links_added += ends.size();
  return ids;
}

std::vector<Id> Links::Store(std::span<const Link> links) {
  std::vector<Id> ids(links.size(), kNoId);
  for (const auto& [edge, group] : ByEdge(links, relations_.catalog())) {
    const CatalogEntry& entry = relations_.Entry(edge);
    StoreBare(edge, Bare(entry, group));
    const std::vector<Id> found = IdsOf(group);
    const std::vector<Stored> live = Live(entry, group, found);
    for (size_t i = 0; i < group.size(); ++i) {
      const Stored link{{group[i]->source, group[i]->target}, found[i]};
      if (std::binary_search(live.begin(), live.end(), link)) ids[group[i] - links.data()] = link.id;
    }
  }
  return ids;
}

void Links::Remove(std::span<const Link> links) {
  for (const auto& [edge, group] : ByEdge(links, relations_.catalog())) {
    CatalogEntry& entry = relations_.Entry(edge);
    std::vector<Pair> pairs = Bare(entry, group);
    entry.bare_pairs -= pairs.size();
    const std::vector<Stored> live = Live(entry, group, IdsOf(group));
    if (pairs.empty() && live.empty()) continue;
    relations_.ChangeOf(edge, kEdge).links_removed += pairs.size() + live.size();
    Apply(Edit::kRemove, edge, live);
    for (const Stored& link : live) pairs.push_back(link.ends);
    SortUnique(pairs);
    pairs = Unlinked(entry, pairs);
    relations_.Apply(Edit::kRemove, edge, pairs);
  }
}

void Links::Release(const std::string& edge) {
  const CatalogEntry& entry = relations_.Entry(edge, kEdge);
  if (entry.pairs.pairs == 0) return;
  std::vector<Pair> linked = relations_.All(entry.link_sources);
  const std::vector<Pair> targets = relations_.All(entry.link_targets);
  if (linked.size() != targets.size()) ThrowDamaged("a link lacks one of its ends");
  RemoveAttributes(Lefts(linked));
  for (size_t i = 0; i < linked.size(); ++i) linked[i] = {linked[i].right, targets[i].right};
  SortUnique(linked);
  relations_.ChangeOf(edge, kEdge).links_removed += entry.pairs.pairs - linked.size() + targets.size();
}

std::vector<Links::Stored> Links::StoredOn(const CatalogEntry& edge, std::span<const Pair> pairs) const {
  std::vector<Stored> stored;
  if (edge.link_sources.pairs == 0) return stored;
  // The links of a pair are found among those of one end, and a hub has too many.
  const std::vector<Id> hubs = relations_.Inverse(edge.link_sources).Hubs(Lefts(pairs));
  std::vector<Pair> by_source;
  std::vector<Pair> by_target;
  for (const Pair pair : pairs) {
    (std::binary_search(hubs.begin(), hubs.end(), pair.left) ? by_target : by_source).push_back(pair);
  }
  const auto collect = [&](const std::vector<Pair>& wanted, const StoredPairs& near, const StoredPairs& far,
                           bool turn) {
    const std::vector<Pair> near_ends = Inverted(relations_.Inverse(near).Rows(Lefts(wanted)));
    const std::vector<Pair> far_ends = relations_.Forward(far).Rows(Lefts(near_ends));
    if (near_ends.size() != far_ends.size()) ThrowDamaged("a link lacks one of its ends");
    for (size_t i = 0; i < near_ends.size(); ++i) {
      const Pair ends{near_ends[i].right, far_ends[i].right};
      if (!std::binary_search(wanted.begin(), wanted.end(), ends)) continue;
      stored.push_back({turn ? Pair{ends.right, ends.left} : ends, near_ends[i].left});
    }
  };
  collect(by_source, edge.link_sources, edge.link_targets, false);
  collect(Inverted(by_target), edge.link_targets, edge.link_sources, true);
  std::sort(stored.begin(), stored.end());
  return stored;
}

std::vector<Pair> Links::Unlinked(const CatalogEntry& edge, std::span<const Pair> pairs) const {
  std::vector<Pair> linked;
  for (const Stored& link : StoredOn(edge, pairs)) linked.push_back(link.ends);
  return Without(pairs, linked);
}

std::vector<Id> Links::IdsOf(std::span<const Link* const> links) const {
  Codes unnumbered;
  for (const Link* link : links) {
    if (link->serial != 0) continue;
    EncodeLink(link->edge, link->source, link->target, false, unnumbered.bytes);
    unnumbered.EndCode();
  }
  const std::vector<Id> found = dictionary_.LookupAll(unnumbered);
  auto next = found.begin();
  std::vector<Id> ids;
  ids.reserve(links.size());
  ValueReader values(dictionary_);
  for (const Link* link : links) {
    if (link->serial == 0) {
      ids.push_back(*next++);
    } else {
      const uint64_t id = link->serial - SerialOf(0);
      const bool known =
          id < dictionary_.size() && values[id].kind() == Value::Kind::kLink && values[id].link() == *link;
      ids.push_back(known ? id : kNoId);
    }
  }
  return ids;
}

std::vector<Links::Stored> Links::Live(const CatalogEntry& edge, std::span<const Link* const> links, Ids ids) const {
  std::vector<Pair> targets;
  for (size_t i = 0; i < links.size(); ++i) {
    if (ids[i] != kNoId) targets.push_back({ids[i], links[i]->target});
  }
  SortUnique(targets);
  targets = relations_.Forward(edge.link_targets).Present(targets);
  const std::vector<Pair> sources = relations_.Forward(edge.link_sources).Rows(Lefts(targets));
  if (sources.size() != targets.size()) ThrowDamaged("a link lacks one of its ends");
  std::vector<Stored> live(sources.size());
  for (size_t i = 0; i < live.size(); ++i) live[i] = {{sources[i].right, targets[i].right}, sources[i].left};
  std::sort(live.begin(), live.end());
  return live;
}

std::vector<Pair> Links::Bare(const CatalogEntry& edge, std::span<const Link* const> links) const {
  std::vector<Pair> pairs;
  for (const Link* link : links) {
    if (link->serial == 0) pairs.push_back({link->source, link->target});
  }
  SortUnique(pairs);
  return Unlinked(edge, relations_.Forward(edge.pairs).Present(pairs));
}

void Links::StoreBare(const std::string& edge, std::span<const Pair> pairs) {
  Codes codes;
  for (const Pair pair : pairs) {
    EncodeLink(edge, pair.left, pair.right, false, codes.bytes);
    codes.EndCode();
  }
  const std::vector<Id> ids = dictionary_.InternAll(codes);
  std::vector<Stored> links(pairs.size());
  for (size_t i = 0; i < links.size(); ++i) links[i] = {pairs[i], ids[i]};
  Apply(Edit::kAdd, edge, links);
  relations_.Entry(edge).bare_pairs -= links.size();
}

void Links::Apply(Edit edit, const std::string& edge, std::span<const Stored> links) {
  if (links.empty()) return;
  std::vector<Pair> sources;
  std::vector<Pair> targets;
  for (const Stored& link : links) {
    sources.push_back({link.id, link.ends.left});
    targets.push_back({link.id, link.ends.right});
  }
  SortByLeft(sources);
  SortByLeft(targets);
  CatalogEntry& entry = relations_.Entry(edge);
  relations_.Apply(edit, entry.link_sources, sources);
  relations_.Apply(edit, entry.link_targets, targets);
  relations_.ChangeOf(edge, kEdge);
  if (edit == Edit::kRemove) RemoveAttributes(Lefts(sources));
}

void Links::RemoveAttributes(Ids links) {
  for (const auto& [name, entry] : relations_.catalog().relations) {
    if (entry.kind != RelationKind::kAttribute) continue;
    const auto first = std::lower_bound(links.begin(), links.end(), entry.pairs.left_begin);
    const auto last = std::lower_bound(first, links.end(), entry.pairs.left_end);
    std::vector<Pair> values = relations_.Forward(entry.pairs).Rows({first, last});
    if (!values.empty()) relations_.Apply(Edit::kRemove, name, values);
  }
}

}  // namespace tarski::storage
