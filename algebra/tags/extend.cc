#include <fmt/format.h>

#include <algorithm>

#include "algebra/adjacency.h"
#include "algebra/kernels/intersect.h"
#include "algebra/kernels/members.h"
#include "algebra/machine.h"
#include "algebra/tags/combine.h"
#include "algebra/tags/output.h"

namespace tarski {
namespace {

/// Looking values up in a row that is this many times longer beats going through it.
constexpr size_t kLopsided = 24;

/// One thread's reading of one spoke. The row of a left value that stays the same for several oids is marked once, so
/// that each intersection with it costs only a pass over the other row.
class Source {
 public:
  Source(const Spoke& spoke, const Relation& relation, bool is_mask)
      : from_(spoke.from),
        negated_(spoke.negated),
        is_mask_(is_mask),
        sorted_(relation.traits().sorted),
        adjacency_(relation.adjacency()),
        cursor_(relation.Open()) {}

  bool may_drive() const { return !negated_ && !is_mask_; }
  bool sorted() const { return sorted_; }
  bool steady() const { return steady_; }
  Cursor& cursor() { return *cursor_; }
  Id left() const { return left_; }

  /// A relation may change between batches.
  void Forget() { left_ = fetched_ = marked_ = kNoId; }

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
  const Adjacency* adjacency_;
  std::unique_ptr<Cursor> cursor_;
  Id left_ = kNoId;
  Id fetched_ = kNoId;
  Id marked_ = kNoId;
  Ids row_;
  std::vector<Id> members_;
  kernels::Marks marks_;
};

/// One thread's use of a node's own test, which is asked once for each value.
class NodeTest {
 public:
  explicit NodeTest(const Relation& test) : changing_(test.traits().changing), cursor_(test.Open()), members_(test) {}

  const kernels::Marks* MembersFor(size_t lookups) { return members_.For(lookups); }

  bool Passes(Id value) {
    if (changing_) return cursor_->Contains(value, value);
    if (asked_.Set(value) && cursor_->Contains(value, value)) passed_.Set(value);
    return passed_.Test(value);
  }

 private:
  bool changing_;
  std::unique_ptr<Cursor> cursor_;
  kernels::Members members_;
  kernels::Marks asked_;
  kernels::Marks passed_;
};

struct Extension {
  const Context& context;
  Tag tag;
  std::vector<Spoke> spokes;
  std::vector<RelationPtr> relations;  ///< Of the spokes, and then of the test if there is one.
};

class ExtendStage final : public Stage {
 public:
  ExtendStage(const Extension& extension, const Demand& after, Stage& next)
      : budget_(extension.context.budget),
        output_(after, {extension.tag}, next),
        column_(output_.Column(extension.tag)) {
    for (const bool masks : {false, true}) {
      for (size_t i = 0; i < extension.spokes.size(); ++i) {
        const Spoke& spoke = extension.spokes[i];
        const Basic basic = spoke.relation->basic;
        const bool is_mask = i > 0 && (spoke.relation->searches || basic == Basic::kCompose);
        if (is_mask != masks) continue;
        if (spoke.negated && basic == Basic::kIdentity) {
          others_.push_back(spoke.from);
        } else {
          sources_.emplace_back(spoke, *extension.relations[i], is_mask);
        }
      }
    }
    if (extension.relations.size() > extension.spokes.size()) test_.emplace(*extension.relations.back());
  }

  bool Push(Batch& batch) override {
    for (Source& source : sources_) source.Forget();
    for (size_t row = 0; row < batch.rows; ++row) {
      budget_.Check();
      for (Source& source : sources_) source.Seek(batch, row);
      if (!output_.Add(batch, row, column_ != nullptr ? List(batch, row) : Count(batch, row))) return false;
    }
    return output_.Flush(batch);
  }

 private:
  size_t List(const Batch& batch, size_t row) {
    const Ids values = Refine(Intersection(false), batch, row);
    column_->insert(column_->end(), values.begin(), values.end());
    return values.size();
  }

  uint64_t Count(const Batch& batch, size_t row) {
    const bool refined = test_ || !others_.empty();
    if (sources_.size() == 1 && !refined) {
      return output_.counts() ? sources_[0].Count() : sources_[0].cursor().Any(sources_[0].left()) ? 1 : 0;
    }
    const Ids values = Intersection(!refined);
    if (test_ || others_.empty()) return Refine(values, batch, row).size();
    size_t count = values.size();
    for (size_t i = 0; i < others_.size(); ++i) {
      const Id other = batch.At(others_[i], row);
      const auto same = [&](Tag earlier) { return batch.At(earlier, row) == other; };
      if (std::any_of(others_.begin(), others_.begin() + static_cast<ptrdiff_t>(i), same)) continue;
      count -= sorted_ ? static_cast<size_t>(std::binary_search(values.begin(), values.end(), other))
                       : std::count(values.begin(), values.end(), other);
    }
    return count;
  }

  /// The values that all sources allow. With `size_only`, only the size of the result means anything.
  Ids Intersection(bool size_only) {
    Source* driver = sources_.data();
    size_t least = SIZE_MAX;
    for (size_t i = 0; sources_.size() > 1 && i < sources_.size(); ++i) {
      if (!sources_[i].may_drive()) continue;
      const size_t cost = sources_[i].Row().size() * (sources_[i].steady() ? kLopsided : 1);
      if (cost < least) std::tie(least, driver) = std::pair(cost, &sources_[i]);
    }
    Ids values = driver->Row();
    sorted_ = driver->sorted();
    size_t remaining = sources_.size() - 1;
    for (Source& source : sources_) {
      if (&source == driver || values.empty()) continue;
      Id* const out = Scratch(values.size());
      values = {out, source.Narrow(values, sorted_, size_only && --remaining == 0 ? nullptr : out)};
    }
    return values;
  }

  /// Applies the node's test, and its inequalities with other tags.
  Ids Refine(Ids values, const Batch& batch, size_t row) {
    const auto keep = [&](auto passes) {
      Id* const out = Scratch(values.size());
      size_t count = 0;
      for (const Id value : values) {
        out[count] = value;
        count += passes(value) ? 1 : 0;
      }
      values = {out, count};
    };
    for (const Tag tag : others_) keep([other = batch.At(tag, row)](Id value) { return value != other; });
    if (!test_) return values;
    if (const kernels::Marks* members = test_->MembersFor(values.size())) {
      keep([members](Id value) { return members->Test(value); });
    } else {
      keep([&](Id value) { return test_->Passes(value); });
    }
    return values;
  }

  /// Values only get fewer while one oid is extended, so this moves only when they are not yet in it.
  Id* Scratch(size_t size) {
    if (scratch_.size() < size + kernels::kSlack) scratch_.resize(size + kernels::kSlack);
    return scratch_.data();
  }

  const Budget& budget_;
  Output output_;
  std::vector<Id>* column_;
  std::vector<Source> sources_;
  std::vector<Tag> others_;  ///< Whose values the new tag must differ from.
  std::optional<NodeTest> test_;
  std::vector<Id> scratch_;
  bool sorted_ = false;
};

}  // namespace

ExpressionPtr Extend(Expressions& expressions, const ExpressionPtr& input, Tag tag, const std::vector<Spoke>& spokes,
                     const ExpressionPtr& test, double oids) {
  std::vector<ExpressionPtr> operands;
  std::vector<std::string> names;
  TagSet reads;
  for (const Spoke& spoke : spokes) {
    operands.push_back(spoke.relation);
    names.push_back(expressions.NameOf(spoke.from));
    reads.insert(spoke.from);
  }
  if (test != nullptr) operands.push_back(test);
  const auto make = [tag, spokes, reads](Machine& machine, const Items& values) {
    return Step{.reads = reads,
                .writes = {tag},
                .open = [extension = Extension{machine.context(), tag, spokes, RelationsOf(values)}](
                            const Demand& after, Stage& next) -> StagePtr {
                  return std::make_unique<ExtendStage>(extension, after, next);
                },
                .expands = true};
  };
  const auto print = [spokes, names, name = expressions.NameOf(tag)](const std::string& node,
                                                                     const std::vector<std::string>& texts) {
    std::string edge;
    for (size_t i = 0; i < spokes.size(); ++i) {
      const std::string one = fmt::format("compose({}.{},{})", node, names[i], texts[i]);
      edge = i == 0 ? one : fmt::format("{}({},{})", spokes[i].negated ? "diff" : "inter", edge, one);
    }
    if (texts.size() > spokes.size()) edge = fmt::format("compose({},{})", edge, texts.back());
    return fmt::format("tau({}) as {}", edge, name);
  };
  const std::string arguments = fmt::format("{} from {}", expressions.NameOf(tag), fmt::join(names, ","));
  return AddStep(expressions, input, {"tau", arguments, std::move(operands), oids, make, print});
}

}  // namespace tarski
