#include <algorithm>
#include <bit>

#include "algebra/kernels/marks.h"
#include "algebra/tags/compute.h"
#include "algebra/tags/reshape.h"

namespace tarski {
namespace {

/// A number that never goes down as the value goes up, so that most comparisons need not read the value.
uint64_t Abbreviate(const Value& value) {
  constexpr int kKindShift = 60;
  uint64_t bits = 0;
  if (value.is_number() || value.kind() == Value::Kind::kDate) {
    bits = std::bit_cast<uint64_t>(value.is_number() ? value.number() : static_cast<double>(value.days()));
    bits = bits >> 63 != 0 ? ~bits : bits | uint64_t{1} << 63;
  } else if (value.kind() == Value::Kind::kString) {
    const std::string_view text = value.text();
    for (size_t i = 0; i < sizeof bits; ++i) bits = bits << 8 | (i < text.size() ? static_cast<uint8_t>(text[i]) : 0U);
  }
  const Value::Kind kind = value.is_number() ? Value::Kind::kInt : value.kind();
  return static_cast<uint64_t>(kind) << kKindShift | bits >> (64 - kKindShift);
}

class OrderStage final : public Stage {
 public:
  OrderStage(const Scalars& keys, std::vector<bool> descending, uint64_t most, const Demand& after, Stage& next)
      : budget_(keys.context().budget),
        evaluators_(keys.OpenAll()),
        descending_(std::move(descending)),
        most_(most),
        tags_(after.tags.begin(), after.tags.end()),
        next_(next) {
    if (keys[0].kind == Scalar::Kind::kTag) first_tag_ = keys[0].tag;
  }

  bool Push(Batch& batch) override {
    for (size_t row = 0; row < batch.rows; ++row) {
      const Id first = first_tag_ ? batch.At(*first_tag_, row) : kNoId;
      if (beaten_.Test(first)) continue;
      budget_.Check();
      for (const EvaluatorPtr& key : evaluators_) keys_.push_back(key->Get(batch, row));
      if (pruned_ && !Precedes(rows() - 1, most_ - 1)) {
        if (first != kNoId && Precedes(most_ - 1, rows() - 1, 1)) beaten_.Set(first);
        keys_.resize(keys_.size() - evaluators_.size());
        continue;
      }
      for (const Tag tag : tags_) cells_.push_back(batch.At(tag, row));
      if (most_ > 0 && rows() / 2 > Plus(most_, 512)) Prune();
    }
    return true;
  }

  void Absorb(Stage& other) override {
    auto& from = static_cast<OrderStage&>(other);
    keys_.insert(keys_.end(), std::make_move_iterator(from.keys_.begin()), std::make_move_iterator(from.keys_.end()));
    cells_.insert(cells_.end(), from.cells_.begin(), from.cells_.end());
    from.Clear();
  }

  void Finish() override {
    constexpr size_t kBatchRows = 2048;
    const std::vector<size_t> order = Sorted();
    Batch batch;
    for (size_t begin = 0; begin < order.size(); begin += kBatchRows) {
      batch.rows = std::min(kBatchRows, order.size() - begin);
      for (size_t i = 0; i < tags_.size(); ++i) {
        std::vector<Id>& column = batch.Column(tags_[i]);
        column.resize(batch.rows);
        for (size_t row = 0; row < batch.rows; ++row) column[row] = cells_[order[begin + row] * tags_.size() + i];
      }
      if (!next_.Push(batch)) break;
    }
    Clear();
  }

 private:
  size_t rows() const { return keys_.size() / evaluators_.size(); }

  void Clear() {
    keys_ = std::vector<Value>();
    cells_ = std::vector<Id>();
    pruned_ = false;
    beaten_.Reset();
  }

  /// By the first `deciding` keys.
  bool Precedes(size_t first, size_t second, size_t deciding = SIZE_MAX) const {
    const size_t width = evaluators_.size();
    for (size_t i = 0; i < std::min(width, deciding); ++i) {
      const Value& a = keys_[first * width + i];
      const Value& b = keys_[second * width + i];
      const bool integers = a.kind() == Value::Kind::kInt && b.kind() == Value::Kind::kInt;
      const std::strong_ordering order = integers ? a.integer() <=> b.integer() : a <=> b;
      if (order != 0) return (order < 0) != (descending_[i] && !a.is_null() && !b.is_null());
    }
    return false;
  }

  /// The positions of the first `most_` rows, in order.
  std::vector<size_t> Sorted() const {
    using Entry = std::pair<uint64_t, size_t>;
    std::vector<Entry> entries(rows());
    for (size_t row = 0; row < entries.size(); ++row) {
      const Value& first = keys_[row * evaluators_.size()];
      entries[row] = {first.is_null() ? UINT64_MAX : descending_[0] ? ~Abbreviate(first) : Abbreviate(first), row};
    }
    const auto precedes = [this](const Entry& a, const Entry& b) {
      budget_.Check();
      return a.first != b.first ? a.first < b.first : Precedes(a.second, b.second);
    };
    if (most_ < entries.size()) {
      std::nth_element(entries.begin(), entries.begin() + static_cast<ptrdiff_t>(most_), entries.end(), precedes);
      entries.resize(most_);
    }
    std::sort(entries.begin(), entries.end(), precedes);
    std::vector<size_t> order(entries.size());
    std::transform(entries.begin(), entries.end(), order.begin(), [](const Entry& entry) { return entry.second; });
    return order;
  }

  /// Keeps the first `most_` rows, so that a later row need only be compared with the last of them.
  void Prune() {
    std::vector<Value> keys;
    std::vector<Id> cells;
    for (const size_t row : Sorted()) {
      for (size_t i = 0; i < evaluators_.size(); ++i) keys.push_back(keys_[row * evaluators_.size() + i]);
      for (size_t i = 0; i < tags_.size(); ++i) cells.push_back(cells_[row * tags_.size() + i]);
    }
    keys_ = std::move(keys);
    cells_ = std::move(cells);
    pruned_ = true;
  }

  const Budget& budget_;
  std::vector<EvaluatorPtr> evaluators_;
  std::vector<bool> descending_;
  uint64_t most_;
  std::vector<Tag> tags_;
  Stage& next_;
  std::vector<Value> keys_;  ///< By row, and then by key; likewise the cells.
  std::vector<Id> cells_;
  bool pruned_ = false;
  std::optional<Tag> first_tag_;  ///< The first key, if it is a tag.
  kernels::Marks beaten_;         ///< Its values that come after the last row that is kept.
};

}  // namespace

ExpressionPtr Order(Expressions& expressions, const ExpressionPtr& input, const std::vector<SortKey>& keys,
                    std::optional<uint64_t> most) {
  std::vector<ScalarPtr> scalars;
  std::vector<bool> descending;
  std::string arguments;
  for (const SortKey& key : keys) {
    scalars.push_back(key.scalar);
    descending.push_back(key.descending);
    arguments += (arguments.empty() ? "" : ",") + Print(*key.scalar) + (key.descending ? " DESC" : "");
  }
  return AddScalarStep(
      expressions, input, {"order", arguments, {}, OidsOf(input)}, std::move(scalars), [descending, most](auto opened) {
        return Step{.open = [=](const Demand& after, Stage& next) -> StagePtr {
                      return std::make_unique<OrderStage>(*opened, descending, most.value_or(kTooMany), after, next);
                    },
                    .sharing = Sharing::kMerged};
      });
}

}  // namespace tarski
