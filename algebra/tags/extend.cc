#include <fmt/format.h>

#include <algorithm>

#include "algebra/kernels/members.h"
#include "algebra/machine.h"
#include "algebra/tags/combine.h"
#include "algebra/tags/output.h"
#include "algebra/tags/spoke_reader.h"

namespace tarski {
namespace {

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
    constexpr size_t kFewest = 16;
    constexpr size_t kAtOnce = 512;
    for (SpokeReader& source : sources_) source.Forget();
    all_arrays_ = std::ranges::all_of(sources_, &SpokeReader::has_arrays);
    const bool flat = all_arrays_ && batch.rows >= kFewest && (column_ != nullptr || !IsLone());
    for (size_t i = 0; flat && i < sources_.size(); ++i) sources_[i].Join(short_rows_, i);
    for (size_t begin = 0; begin < batch.rows; begin += kAtOnce) {
      budget_.Check();
      const size_t count = std::min(kAtOnce, batch.rows - begin);
      FlatRows* const values = flat ? short_rows_.Intersect(batch, begin, count) : nullptr;
      if (!(values != nullptr ? AddFlat(batch, begin, *values) : AddByRows(batch, begin, count))) return false;
    }
    return output_.Flush(batch);
  }

 private:
  /// Whether the values are those of one row, whose length is known without reading it.
  bool IsLone() const { return sources_.size() == 1 && !test_ && others_.empty(); }

  bool AddFlat(const Batch& batch, size_t begin, FlatRows& values) {
    for (const Tag tag : others_) {
      values.KeepIf([other = &batch.columns[tag][begin]](uint32_t row, Id value) { return value != other[row]; });
    }
    if (const kernels::Marks* members = test_ ? test_->MembersFor(values.size()) : nullptr) {
      values.KeepIf([members](uint32_t, Id value) { return members->Test(value); });
    } else if (test_) {
      values.KeepIf([&](uint32_t, Id value) { return test_->Passes(value); });
    }
    const std::span<const uint32_t> parents = values.parents();
    if (column_ != nullptr) {
      column_->insert(column_->end(), values.values().begin(), values.values().end());
      return output_.AddEach(batch, begin, parents);
    }
    for (size_t first = 0, end = 1; end <= parents.size(); ++end) {
      if (end < parents.size() && parents[end] == parents[first]) continue;
      if (!output_.Add(batch, begin + parents[first], end - first)) return false;
      first = end;
    }
    return true;
  }

  bool AddByRows(const Batch& batch, size_t begin, size_t count) {
    for (size_t row = begin; row < begin + count; ++row) {
      budget_.Check();
      for (SpokeReader& source : sources_) source.Seek(batch, row);
      if (!output_.Add(batch, row, column_ != nullptr ? List(batch, row) : Count(batch, row))) return false;
    }
    return true;
  }

  size_t List(const Batch& batch, size_t row) {
    const Ids values = Refine(Intersection(false), batch, row);
    column_->insert(column_->end(), values.begin(), values.end());
    return values.size();
  }

  uint64_t Count(const Batch& batch, size_t row) {
    if (IsLone()) return output_.counts() ? sources_[0].Count() : sources_[0].cursor().Any(sources_[0].left()) ? 1 : 0;
    if (test_) return Refine(Intersection(false), batch, row).size();
    // In arrays, looking up the few values that it must differ from beats listing all.
    const Ids values = Intersection(all_arrays_ || others_.empty());
    size_t count = values.size();
    for (size_t i = 0; i < others_.size() && count > 0; ++i) {
      const Id other = batch.At(others_[i], row);
      const auto same = [&](Tag earlier) { return batch.At(earlier, row) == other; };
      if (std::any_of(others_.begin(), others_.begin() + static_cast<ptrdiff_t>(i), same)) continue;
      const bool counted =
          all_arrays_ ? std::ranges::all_of(sources_, [&](SpokeReader& source) { return source.Allows(other); })
          : sorted_   ? std::ranges::binary_search(values, other)
                      : std::ranges::find(values, other) != values.end();
      count -= counted ? 1 : 0;
    }
    return count;
  }

  /// The values that all sources allow. With `size_only`, only the size of the result means anything.
  Ids Intersection(bool size_only) {
    SpokeReader* driver = sources_.data();
    size_t least = SIZE_MAX;
    for (size_t i = 0; sources_.size() > 1 && i < sources_.size(); ++i) {
      if (!sources_[i].may_drive()) continue;
      const size_t cost = sources_[i].Row().size() * (sources_[i].steady() ? SpokeReader::kLopsided : 1);
      if (cost < least) std::tie(least, driver) = std::pair(cost, &sources_[i]);
    }
    Ids values = driver->Row();
    sorted_ = driver->sorted();
    size_t remaining = sources_.size() - 1;
    for (SpokeReader& source : sources_) {
      if (&source == driver || values.empty()) continue;
      Id* const out = Scratch(values.size());
      if (size_only && sources_.size() == 2 && all_arrays_ && source.negated() && driver->steady() &&
          !source.steady()) {
        // What the negated row takes away is counted in the steady row, which is marked only once.
        return {out, values.size() - driver->Narrow(source.Row(), true, nullptr)};
      }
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
  std::vector<SpokeReader> sources_;
  std::vector<Tag> others_;  ///< Whose values the new tag must differ from.
  std::optional<NodeTest> test_;
  ShortRows short_rows_;
  std::vector<Id> scratch_;
  bool all_arrays_ = false;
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
