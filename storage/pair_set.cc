#include "storage/pair_set.h"

#include <algorithm>
#include <optional>

#include "storage/pair_block.h"
#include "storage/pair_sort.h"

namespace tarski::storage {
namespace {

constexpr size_t kMaxBlockPairs = 4096;
// The first byte of a head.
constexpr char kOneBlock = 0;
constexpr char kBlockList = 1;

/// A row that began in an earlier block is counted there.
int64_t CountRows(std::span<const Pair> pairs, Pair bound) {
  int64_t rows = 0;
  Id last = bound.right != 0 ? bound.left : kNoId;
  for (const Pair pair : pairs) {
    rows += pair.left != last ? 1 : 0;
    last = pair.left;
  }
  return rows;
}

/// Edits one block's pairs into `result`, and copies the edits that made a difference to `effective`, which may be
/// the start of `edits` or lie before it. Returns the end of that copy.
Pair* Merge(PairSet::Edit edit, std::span<const Pair> block, std::span<const Pair> edits, std::vector<Pair>& result,
            Pair* effective) {
  const bool adding = edit == PairSet::Edit::kAdd;
  result.resize(block.size() + edits.size());
  Pair* out = result.data();
  auto old = block.begin();
  for (const Pair pair : edits) {
    while (old != block.end() && Packed(*old) < Packed(pair)) *out++ = *old++;
    const bool present = old != block.end() && *old == pair;
    if (present) ++old;
    if (adding) *out++ = pair;
    if (present != adding) *effective++ = pair;
  }
  result.resize(std::copy(old, block.end(), out) - result.data());
  return effective;
}

}  // namespace

/// A page's head record: its only block, or the least pair that each of its blocks may hold.
class PairSet::Head {
 public:
  Head(const Records& records, PageKey key) : records_(records), key_(key), record_(records.Get({key})) {
    if (!listed()) {
      bounds_.emplace_back();
      return;
    }
    for (ByteReader reader(std::string_view(record_).substr(1)); !reader.done();) {
      const uint64_t bound = reader.Fixed(8);
      bounds_.push_back({static_cast<Id>(bound >> 32), static_cast<Id>(bound)});
    }
    if (bounds_.empty()) ThrowDamaged("a page lists no block");
  }

  bool empty() const { return record_.empty(); }
  size_t blocks() const { return bounds_.size(); }
  /// The first block also takes the pairs below its bound.
  size_t Locate(Pair pair) const {
    return std::upper_bound(bounds_.begin() + 1, bounds_.end(), pair) - bounds_.begin() - 1;
  }

  std::string Block(size_t index) const {
    if (!listed()) return record_.substr(1);
    std::string block = records_.Get(KeyOf(bounds_[index]));
    if (block.empty()) ThrowDamaged("a block of pairs is missing");
    return block;
  }
  void Decode(size_t index, std::vector<Pair>& out) const {
    if (!empty()) DecodeBlock(Block(index), out);
  }

  /// Applies edits that all belong to this page; `effective` is as for Merge. Returns the rows gained.
  int64_t Apply(Edit edit, std::span<const Pair> edits, Pair*& effective, ChangeSet& changes) const {
    int64_t rows = 0;
    std::vector<Pair> bounds;
    std::vector<Pair> before;
    std::vector<Pair> after;
    size_t unlisted = 0;
    while (!edits.empty()) {
      CheckBudget();
      const size_t index = Locate(edits.front());
      const size_t count = index + 1 == blocks()
                               ? edits.size()
                               : std::lower_bound(edits.begin(), edits.end(), bounds_[index + 1]) - edits.begin();
      before.clear();
      Decode(index, before);
      effective = Merge(edit, before, edits.first(count), after, effective);
      edits = edits.subspan(count);
      if (after.size() == before.size()) continue;

      rows -= CountRows(before, bounds_[index]);
      if (!listed() && after.size() <= kMaxBlockPairs) {
        std::string record(after.empty() ? 0 : 1, kOneBlock);
        if (!after.empty()) EncodeBlock(after, record);
        changes.Put({key_}, std::move(record));
        return rows + CountRows(after, {});
      }
      bounds.insert(bounds.end(), bounds_.begin() + unlisted, bounds_.begin() + index);
      unlisted = index + 1;
      if (listed()) changes.Put(KeyOf(bounds_[index]), {});
      rows += WriteBlocks(after, index == 0 ? Pair{} : bounds_[index], bounds, changes);
    }
    bounds.insert(bounds.end(), bounds_.begin() + unlisted, bounds_.end());
    if (bounds != bounds_) {
      std::string record(bounds.empty() ? 0 : 1, kBlockList);
      for (const Pair bound : bounds) PutFixed(record, Packed(bound), 8);
      changes.Put({key_}, std::move(record));
    }
    return rows;
  }

 private:
  bool listed() const { return !empty() && record_.front() == kBlockList; }
  RecordKey KeyOf(Pair bound) const { return {key_, Packed(bound) + 1}; }

  /// Writes the pairs as blocks of equal size, lists their bounds and returns their rows.
  int64_t WriteBlocks(std::span<const Pair> pairs, Pair bound, std::vector<Pair>& bounds, ChangeSet& changes) const {
    int64_t rows = 0;
    for (size_t blocks = (pairs.size() + kMaxBlockPairs - 1) / kMaxBlockPairs; blocks > 0; --blocks) {
      const std::span<const Pair> block = pairs.first(pairs.size() / blocks);
      std::string record;
      EncodeBlock(block, record);
      changes.Put(KeyOf(bound), std::move(record));
      bounds.push_back(bound);
      rows += CountRows(block, bound);
      pairs = pairs.subspan(block.size());
      if (!pairs.empty())
        bound = {pairs.front().left, pairs.front().left == block.back().left ? pairs.front().right : 0};
    }
    return rows;
  }

  const Records& records_;
  PageKey key_;
  std::string record_;
  std::vector<Pair> bounds_;
};

/// Keeps the head and the block that were read last, so that ascending lookups read each once.
class PairSet::Cursor {
 public:
  explicit Cursor(const PairSet& set) : set_(set) {}

  const Head& HeadOf(Id left) {
    if (const uint32_t page = left >> set_.page_bits_; !head_ || page != page_) {
      CheckBudget();
      head_.emplace(set_.records_, set_.KeyOf(page));
      page_ = page;
      block_.reset();
    }
    return *head_;
  }

  /// Of the head that was asked for last.
  const std::vector<Pair>& Block(size_t index) {
    if (block_ != index) {
      pairs_.clear();
      head_->Decode(index, pairs_);
      block_ = index;
    }
    return pairs_;
  }

 private:
  const PairSet& set_;
  uint32_t page_ = 0;
  std::optional<Head> head_;
  std::optional<size_t> block_;
  std::vector<Pair> pairs_;
};

PairSet::PairSet(const Records& records, RelationId relation, Direction direction)
    : PairSet(records, direction == Direction::kForward || IsSymmetric(relation) ? Family::kForward : Family::kInverse,
              static_cast<uint32_t>(relation)) {}

std::shared_ptr<const Page> PairSet::ReadPage(uint32_t page) const {
  const Head head(records_, KeyOf(page));
  if (head.empty()) return nullptr;
  std::vector<std::string> blocks;
  size_t pairs = 0;
  for (size_t index = 0; index < head.blocks(); ++index) {
    pairs += BlockReader(blocks.emplace_back(head.Block(index))).size();
  }
  if (pairs > UINT32_MAX) ThrowDamaged("a page has more pairs than it can number");
  auto result = std::make_shared<Page>();
  result->targets.resize(pairs);
  Id* const targets = result->targets.data();
  uint32_t* const ends = result->offsets.data() + 1;
  uint32_t count = 0;
  for (const std::string& block : blocks) {
    BlockReader reader(block);
    for (size_t left = reader.size(); left > 0; --left) {
      const Pair pair = reader.Next();
      targets[count++] = pair.right;
      ends[pair.left & (kPageSize - 1)] = count;
    }
  }
  for (uint32_t row = 1; row < kPageSize; ++row) ends[row] = std::max(ends[row], ends[row - 1]);
  return result;
}

void PairSet::AppendPage(uint32_t page, std::vector<Pair>& out) const {
  const Head head(records_, KeyOf(page));
  for (size_t index = 0; index < head.blocks(); ++index) head.Decode(index, out);
}

std::vector<Pair> PairSet::ReadRange(Id begin, Id end) const {
  std::vector<Pair> pairs;
  for (uint32_t page = begin >> page_bits_; begin < end && page <= (end - 1) >> page_bits_; ++page) {
    CheckBudget();
    AppendPage(page, pairs);
  }
  return pairs;
}

std::vector<Pair> PairSet::Rows(Ids lefts) const {
  std::vector<Pair> rows;
  Cursor cursor(*this);
  for (const Id left : lefts) {
    const Head& head = cursor.HeadOf(left);
    for (size_t index = head.Locate({left, 0}), last = head.Locate({left, kNoId}); index <= last; ++index) {
      const std::vector<Pair>& block = cursor.Block(index);
      auto pair = std::lower_bound(block.begin(), block.end(), Pair{left, 0});
      for (; pair != block.end() && pair->left == left; ++pair) rows.push_back(*pair);
    }
  }
  return rows;
}

std::vector<Pair> PairSet::Present(std::span<const Pair> pairs) const {
  std::vector<Pair> present;
  Cursor cursor(*this);
  for (const Pair pair : pairs) {
    const std::vector<Pair>& block = cursor.Block(cursor.HeadOf(pair.left).Locate(pair));
    if (std::binary_search(block.begin(), block.end(), pair)) present.push_back(pair);
  }
  return present;
}

std::vector<Id> PairSet::Hubs(Ids lefts) const {
  std::vector<Id> hubs;
  Cursor cursor(*this);
  for (const Id left : lefts) {
    const Head& head = cursor.HeadOf(left);
    if (head.Locate({left, kNoId}) > head.Locate({left, 0})) hubs.push_back(left);
  }
  return hubs;
}

int64_t PairSet::Apply(Edit edit, std::vector<Pair>& pairs, ChangeSet& changes) const {
  int64_t rows = 0;
  Pair* effective = pairs.data();
  for (auto first = pairs.begin(); first != pairs.end();) {
    const uint32_t page = first->left >> page_bits_;
    const auto last = std::find_if(first, pairs.end(), [&](Pair pair) { return pair.left >> page_bits_ != page; });
    rows += Head(records_, KeyOf(page)).Apply(edit, {first, last}, effective, changes);
    first = last;
  }
  pairs.resize(effective - pairs.data());
  return rows;
}

}  // namespace tarski::storage
