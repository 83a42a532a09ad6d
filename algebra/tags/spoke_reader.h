#pragma once

#include <algorithm>

#include "algebra/adjacency.h"
#include "algebra/kernels/intersect.h"
#include "algebra/tags/combine.h"
#include "algebra/tags/short_rows.h"

namespace tarski {

/// One thread's reading of one spoke. The row of a left value that stays the same for several oids is marked once, so
/// that each intersection with it costs only a pass over the other row.
class SpokeReader {
 public:
  /// Looking values up in a row that is this many times longer beats going through it.
  static constexpr size_t kLopsided = 24;

  SpokeReader(const Spoke& spoke, const Relation& relation, bool is_mask)
      : from_(spoke.from),
        negated_(spoke.negated),
        is_mask_(is_mask),
        sorted_(relation.traits().sorted),
        cursor_(relation.Open()) {}

  bool may_drive() const { return !negated_ && !is_mask_; }
  bool has_arrays() const { return adjacency_ != nullptr; }
  bool negated() const { return negated_; }
  bool sorted() const { return sorted_; }
  bool steady() const { return steady_; }
  Cursor& cursor() { return *cursor_; }
  Id left() const { return left_; }

  /// A relation may change between batches.
  void Forget() {
    left_ = fetched_ = marked_ = kNoId;
    if (!is_mask_) adjacency_ = cursor_->Arrays();
  }

  /// Requires has_arrays().
  void Join(ShortRows& short_rows, size_t index) const { short_rows.SetSpoke(index, from_, *adjacency_, negated_); }

  void Seek(const Batch& batch, size_t row) {
    const Id* lefts = batch.columns[from_].data();
    steady_ = lefts[row] == left_ || (row + 1 < batch.rows && lefts[row + 1] == lefts[row]);
    left_ = lefts[row];
    if (adjacency_ != nullptr && !steady_) adjacency_->Foresee({lefts + row, batch.rows - row});
  }

  Ids Row() {
    if (fetched_ != left_) row_ = adjacency_ != nullptr ? adjacency_->Row(left_) : cursor_->Row(left_);
    fetched_ = left_;
    return row_;
  }

  uint64_t Count() { return adjacency_ != nullptr || steady_ ? Row().size() : cursor_->Count(left_); }

  /// Requires has_arrays().
  bool Allows(Id value) {
    return (marked_ == left_ ? marks_.Test(value) : std::ranges::binary_search(Row(), value)) != negated_;
  }

  /// Keeps the values that this spoke allows. With a null `out` it only counts them.
  size_t Narrow(Ids values, bool values_sorted, Id* out) {
    if (is_mask_) return Ask(values, out);
    const Ids row = Row();
    const bool both_sorted = sorted_ && values_sorted;
    if (both_sorted && (!negated_ || out == nullptr) && !WorthMarking(row.size(), values.size())) {
      if (out != nullptr) return kernels::Intersect(values, row, out);
      const size_t common = kernels::IntersectCount(values, row);
      return negated_ ? values.size() - common : common;
    }
    if (marked_ != left_ && sorted_ && !steady_ && (row.size() > kLopsided * values.size() || values.size() <= 4))
      return Ask(values, out);
    if (marked_ != left_) Mark(row);
    if (out != nullptr) return (negated_ ? kernels::KeepUnmarked : kernels::KeepMarked)(values, marks_, out);
    const size_t common = kernels::CountMarked(values, marks_);
    return negated_ ? values.size() - common : common;
  }

 private:
  bool WorthMarking(size_t row, size_t values) const {
    return values <= 2 * row + 8 && (marked_ == left_ || (steady_ && row <= 4 * kLopsided * values));
  }

  void Mark(Ids row) {
    marks_.Reset(members_);
    members_.assign(row.begin(), row.end());
    marks_.SetAll(row);
    marked_ = left_;
  }

  size_t Ask(Ids values, Id* out) {
    size_t count = 0;
    for (const Id value : values) {
      const bool holds =
          is_mask_ ? cursor_->Contains(left_, value) : std::binary_search(row_.begin(), row_.end(), value);
      if (out != nullptr) out[count] = value;
      count += holds != negated_ ? 1 : 0;
    }
    return count;
  }

  Tag from_;
  bool negated_;
  bool is_mask_;
  bool sorted_;
  bool steady_ = false;
  const Adjacency* adjacency_ = nullptr;
  std::unique_ptr<Cursor> cursor_;
  Id left_ = kNoId;
  Id fetched_ = kNoId;
  Id marked_ = kNoId;
  Ids row_;
  std::vector<Id> members_;
  kernels::Marks marks_;
};

}  // namespace tarski
