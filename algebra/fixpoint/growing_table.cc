#include "algebra/fixpoint/growing_table.h"

#include <algorithm>

#include "algebra/lazy_relation.h"

namespace tarski {

class GrowingTable::PartView final : public Relation {
 public:
  PartView(std::shared_ptr<GrowingTable> table, Part part, bool changing, bool inverse)
      : Relation({.identity = table->identity_, .changing = changing}),
        table_(std::move(table)),
        part_(part),
        inverse_(inverse) {}

  std::unique_ptr<Cursor> Open() const override { return std::make_unique<Reader>(*this); }
  RelationPtr Inverse() const override {
    if (traits().identity) return shared_from_this();
    return std::make_shared<PartView>(table_, part_, traits().changing, !inverse_);
  }
  std::vector<Id> Lefts() const override { return part_ == Part::kWhole ? Table().lefts_ : Table().delta_; }
  /// Work in a round must follow the delta, however small the rest may be when the round is set up.
  double LeftsCost() const override {
    if (traits().changing) return part_ == Part::kDelta ? 0 : 1e15;
    return static_cast<double>(table_->lefts_.size());
  }

 private:
  class Reader final : public RowCursor {
   public:
    explicit Reader(const PartView& view)
        : RowCursor(view.traits().changing), view_(view), alive_(view.shared_from_this()) {}

    Ids Row(Id left) override { return view_.Table().Row(left, view_.part_); }

   private:
    const PartView& view_;
    RelationPtr alive_;
  };

  const GrowingTable& Table() const { return inverse_ ? table_->Inverse() : *table_; }

  std::shared_ptr<GrowingTable> table_;
  Part part_;
  bool inverse_;
};

RelationPtr GrowingTable::View(Part part, bool changing) {
  return std::make_shared<PartView>(shared_from_this(), part, changing, false);
}

Ids GrowingTable::Row(Id left, Part part) const {
  const Entry* entry = Find(left);
  if (entry == nullptr) return {};
  return Ids(entry->rights).first(entry->seen).subspan(part == Part::kDelta ? entry->old : 0);
}

void GrowingTable::Sift(Id left, Ids rights, kernels::Marks& marks, std::vector<Id>& out) {
  Entry* const entry = Find(left);
  if (entry == nullptr || entry->rights.empty()) {
    out.insert(out.end(), rights.begin(), rights.end());
    return;
  }
  const std::vector<Id>& known = entry->rights;
  if (known.size() <= 256 + 32 * rights.size()) {
    marks.SetAll(known);
    std::copy_if(rights.begin(), rights.end(), std::back_inserter(out), [&](Id id) { return !marks.Test(id); });
    marks.Reset(known);
    return;
  }
  if (entry->index == nullptr) entry->index = std::make_unique<HashSet<Id>>();
  HashSet<Id>& index = *entry->index;
  index.insert(known.begin() + static_cast<ptrdiff_t>(index.size()), known.end());
  std::copy_if(rights.begin(), rights.end(), std::back_inserter(out), [&](Id id) { return !index.contains(id); });
}

void GrowingTable::Add(Id left, Ids rights) {
  if (left / kPage >= pages_.size()) pages_.resize(left / kPage + 1);
  if (pages_[left / kPage] == nullptr) pages_[left / kPage] = std::make_unique<std::array<Entry, kPage>>();
  Entry& entry = *Find(left);
  if (entry.rights.size() == entry.seen) unseen_.push_back(left);
  entry.rights.insert(entry.rights.end(), rights.begin(), rights.end());
}

bool GrowingTable::Advance() {
  for (const Id left : delta_) Find(left)->old = Find(left)->seen;
  delta_.swap(unseen_);
  unseen_.clear();
  for (const Id left : delta_) {
    Entry& entry = *Find(left);
    if (entry.seen == 0) lefts_.push_back(left);
    entry.seen = entry.rights.size();
    if (inverse_ == nullptr) continue;
    for (const Id right : Row(left, Part::kDelta)) inverse_->Add(right, {&left, 1});
  }
  if (inverse_ != nullptr) inverse_->Advance();
  return has_delta();
}

GrowingTable& GrowingTable::Inverse() {
  std::call_once(inverted_, [this] {
    auto inverse = std::make_unique<GrowingTable>(false);
    for (const bool old : {true, false}) {
      for (const Id left : lefts_) {
        const Ids rights = old ? Row(left, Part::kWhole).first(Find(left)->old) : Row(left, Part::kDelta);
        for (const Id right : rights) inverse->Add(right, {&left, 1});
      }
      inverse->Advance();
    }
    inverse_ = std::move(inverse);
  });
  return *inverse_;
}

}  // namespace tarski
