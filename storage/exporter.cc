#include "storage/exporter.h"

#include <algorithm>
#include <deque>

#include "algebra/values.h"
#include "storage/pair_sort.h"
#include "storage/wire.h"
#include "tarski/v1/graph.pb.h"

namespace tarski {
namespace {

using storage::CheckBudget;

constexpr size_t kPartBytes = size_t{1} << 20;
constexpr size_t kBytesPerCell = 12;

size_t BytesOf(const Value& value) { return kBytesPerCell + value.heap_bytes(); }

std::vector<Pair> ReadPairs(const Snapshot& snapshot, const StoredPairs& stored) {
  std::vector<Pair> pairs;
  pairs.reserve(stored.pairs);
  for (uint32_t index = stored.left_begin >> kPageBits; uint64_t{index} << kPageBits < stored.left_end; ++index) {
    CheckBudget();
    const std::shared_ptr<const Page> page = snapshot.LoadPage(stored.id, Direction::kForward, index);
    for (uint32_t row = 0; page != nullptr && row < kPageSize; ++row) {
      for (uint32_t at = page->offsets[row]; at < page->offsets[row + 1]; ++at) {
        pairs.push_back({index << kPageBits | row, page->targets[at]});
      }
    }
  }
  return pairs;
}

/// Stably sorts items, each (id, anything), by the value of the id. Each distinct value is compared as such only once.
void SortByValue(std::vector<Pair>& items, const Values& values) {
  storage::SortByLeft(items);
  std::vector<std::pair<size_t, size_t>> runs;
  for (size_t i = 0; i < items.size(); ++i) {
    if (i == 0 || items[i].left != items[i - 1].left) runs.emplace_back(i, i);
    ++runs.back().second;
  }
  const auto before = [&](const auto& a, const auto& b) {
    CheckBudget();
    return values[items[a.first].left] < values[items[b.first].left];
  };
  if (std::is_sorted(runs.begin(), runs.end(), before)) return;
  std::sort(runs.begin(), runs.end(), before);
  std::vector<Pair> sorted;
  sorted.reserve(items.size());
  for (const auto& [begin, end] : runs) sorted.insert(sorted.end(), items.begin() + begin, items.begin() + end);
  items = std::move(sorted);
}

/// The positions of the pairs, stably in value order.
std::vector<Id> ValueOrder(std::span<const Pair> pairs, const Values& values) {
  std::vector<Pair> items(pairs.size());
  for (size_t i = 0; i < pairs.size(); ++i) items[i] = {pairs[i].right, static_cast<Id>(i)};
  SortByValue(items, values);
  for (Pair& item : items) item.left = pairs[item.right].left;
  SortByValue(items, values);
  std::vector<Id> order(items.size());
  std::transform(items.begin(), items.end(), order.begin(), [](Pair item) { return item.right; });
  return order;
}

}  // namespace

/// The export is a list of sections, of which one at a time is held in memory, sorted, and cut into parts.
class Exporter::Walk {
 public:
  explicit Walk(std::shared_ptr<const Snapshot> snapshot)
      : snapshot_(std::move(snapshot)),
        catalog_(snapshot_->catalog()),
        next_relation_(catalog_.relations.begin()),
        next_view_(catalog_.views.begin()) {
    for (const RelationKind kind : {RelationKind::kClass, RelationKind::kAttribute, RelationKind::kEdge}) {
      for (const auto& [name, entry] : catalog_.relations) {
        if (entry.kind != kind) continue;
        sections_.push_back({&name, &entry, false});
        if (entry.link_sources.pairs != 0) sections_.push_back({&name, &entry, true});
      }
    }
  }

  bool Next(v1::GraphPart& part) {
    part.Clear();
    if (next_relation_ != catalog_.relations.end()) {
      ToWire(next_relation_->first, next_relation_->second, *part.mutable_relation());
      ++next_relation_;
      return true;
    }
    if (next_view_ != catalog_.views.end()) {
      ToWire(next_view_->first, next_view_->second, *part.mutable_view());
      ++next_view_;
      return true;
    }
    while (next_row_ == order_.size()) {
      if (sections_.empty()) return false;
      section_ = sections_.front();
      sections_.pop_front();
      Open();
    }
    CheckBudget();
    Fill(part);
    return true;
  }

 private:
  struct Section {
    const std::string* name = nullptr;
    const CatalogEntry* entry = nullptr;
    bool links = false;
  };
  /// An attribute that some link of the section has.
  struct LinkAttribute {
    const std::string* name = nullptr;
    std::vector<Pair> pairs;
  };

  /// Sets `links_`, and returns the ends of each.
  std::vector<Pair> ReadLinks() {
    std::vector<Pair> ends = ReadPairs(*snapshot_, section_.entry->link_sources);
    const std::vector<Pair> targets = ReadPairs(*snapshot_, section_.entry->link_targets);
    links_ = storage::Lefts(ends);
    for (size_t i = 0; i < ends.size(); ++i) ends[i] = {ends[i].right, targets.at(i).right};
    return ends;
  }

  void ReadLinkAttributes() {
    for (const auto& [name, entry] : catalog_.relations) {
      if (entry.kind != RelationKind::kAttribute) continue;
      StoredPairs range = entry.pairs;
      range.left_begin = std::max(range.left_begin, links_.front());
      range.left_end = std::min(range.left_end, links_.back() + 1);
      if (range.left_begin >= range.left_end) continue;
      std::vector<Pair> pairs = ReadPairs(*snapshot_, range);
      std::erase_if(pairs, [&](Pair pair) { return !std::binary_search(links_.begin(), links_.end(), pair.left); });
      if (!pairs.empty()) link_attributes_.push_back({&name, std::move(pairs)});
    }
  }

  void Open() {
    values_ = std::make_unique<Values>(*snapshot_);
    link_attributes_.clear();
    if (section_.links) {
      pairs_ = ReadLinks();
      ReadLinkAttributes();
    } else {
      pairs_ = ReadPairs(*snapshot_, section_.entry->pairs);
      std::vector<Pair> linked = ReadLinks();
      storage::SortUnique(linked);
      const bool is_attribute = section_.entry->kind == RelationKind::kAttribute;
      std::erase_if(pairs_, [&](Pair pair) {
        return is_attribute ? (*values_)[pair.left].kind() == Value::Kind::kLink
                            : std::binary_search(linked.begin(), linked.end(), pair);
      });
    }
    order_ = ValueOrder(pairs_, *values_);
    next_row_ = 0;
  }

  Value CellOf(const LinkAttribute& attribute, Id link) const {
    std::vector<Value> found;
    auto pair = std::lower_bound(attribute.pairs.begin(), attribute.pairs.end(), Pair{link, 0});
    for (; pair != attribute.pairs.end() && pair->left == link; ++pair) found.push_back((*values_)[pair->right]);
    if (found.size() > 1) return Value::Set(std::move(found));
    return found.empty() ? Value() : found.front();
  }

  void Fill(v1::GraphPart& part) {
    std::vector<Value> lefts;
    std::vector<Value> rights;
    std::vector<std::vector<Value>> cells(link_attributes_.size());
    for (size_t bytes = 0; bytes < kPartBytes && next_row_ < order_.size(); ++next_row_) {
      const Id position = order_[next_row_];
      bytes += BytesOf(lefts.emplace_back((*values_)[pairs_[position].left]));
      bytes += BytesOf(rights.emplace_back((*values_)[pairs_[position].right]));
      for (size_t i = 0; i < cells.size(); ++i) {
        bytes += BytesOf(cells[i].emplace_back(CellOf(link_attributes_[i], links_[position])));
      }
    }
    const auto add_column = [](auto& batch, const std::string& name, std::span<const Value> values) {
      v1::AttributeColumn& column = *batch.add_attributes();
      column.set_name(name);
      ToWire(values, *column.mutable_cells());
    };
    if (section_.entry->kind != RelationKind::kEdge) {
      v1::NodeBatch& batch = *part.mutable_nodes();
      ToWire(lefts, *batch.mutable_nodes());
      if (section_.entry->kind == RelationKind::kClass) return batch.add_classes(*section_.name);
      return add_column(batch, *section_.name, rights);
    }
    v1::EdgeBatch& batch = *part.mutable_edges();
    batch.set_edge(*section_.name);
    batch.set_links(section_.links);
    ToWire(lefts, *batch.mutable_sources());
    ToWire(rights, *batch.mutable_targets());
    for (size_t i = 0; i < cells.size(); ++i) add_column(batch, *link_attributes_[i].name, cells[i]);
  }

  std::shared_ptr<const Snapshot> snapshot_;
  const Catalog& catalog_;
  decltype(Catalog::relations)::const_iterator next_relation_;
  decltype(Catalog::views)::const_iterator next_view_;
  std::deque<Section> sections_;

  Section section_;
  std::unique_ptr<Values> values_;
  std::vector<Pair> pairs_;
  std::vector<Id> links_;  ///< In a section of links, the id for each of `pairs_`.
  std::vector<LinkAttribute> link_attributes_;
  std::vector<Id> order_;
  size_t next_row_ = 0;
};

Exporter::Exporter(std::shared_ptr<const Snapshot> snapshot) : walk_(std::make_unique<Walk>(std::move(snapshot))) {}

Exporter::~Exporter() = default;

bool Exporter::Next(v1::GraphPart& part) { return walk_->Next(part); }

}  // namespace tarski
