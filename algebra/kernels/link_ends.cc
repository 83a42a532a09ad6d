// Links as values: the stored ones, and one for each pair that has none.

#include "algebra/kernels/cursors.h"
#include "algebra/kernels/intersect.h"
#include "algebra/kernels/kernel.h"
#include "algebra/kernels/kernels.h"

namespace tarski::kernels {
namespace {

/// An edge as seen from one end of its links, the near one.
struct EdgeEnd {
  std::string edge;
  bool near_is_source = true;
  RelationPtr pairs;  ///< From source to target.
  RelationPtr near;   ///< From the stored links.
  RelationPtr far;
};

class LinksAtCursor final : public RowCursor {
 public:
  LinksAtCursor(const Context& context, std::shared_ptr<const EdgeEnd> end)
      : RowCursor(context.budget),
        values_(context.values),
        end_(std::move(end)),
        outward_(end_->near_is_source ? end_->pairs : end_->pairs->Inverse()),
        stored_at_(end_->near->Inverse()),
        partners_(outward_->Open()),
        stored_(stored_at_->Open()),
        far_(end_->far->Open()) {}

  Ids Row(Id node) override { return RowUpTo(node, SIZE_MAX); }

  Ids RowUpTo(Id node, size_t most) override {
    const Ids stored = stored_->Row(node);
    if (stored.size() >= most) return stored;
    row_.assign(stored.begin(), stored.end());
    for (const Id partner : BarePartners(node, stored)) {
      if (row_.size() >= most) break;
      budget().Check();
      const auto [source, target] = end_->near_is_source ? std::pair(node, partner) : std::pair(partner, node);
      row_.push_back(values_.Intern(Value::OfLink({end_->edge, source, target, 0})));
    }
    return row_;
  }

  uint64_t Count(Id node) override {
    const Ids stored = stored_->Row(node);
    return stored.size() + BarePartners(node, stored).size();
  }
  bool Any(Id node) override { return partners_->Any(node); }
  bool Contains(Id node, Id link) override { return NearEnd(link) == node; }

  /// kNoId unless the id is a link of this edge.
  Id NearEnd(Id id) {
    if (!near_) near_ = end_->near->Open();
    if (const Ids stored = near_->Row(id); !stored.empty()) return stored[0];
    if (id >= values_.size() || values_[id].kind() != Value::Kind::kLink) return kNoId;
    const Link& link = values_[id].link();
    if (link.serial != 0 || link.edge != end_->edge) return kNoId;
    const auto [node, partner] =
        end_->near_is_source ? std::pair(link.source, link.target) : std::pair(link.target, link.source);
    if (!partners_->Contains(node, partner)) return kNoId;
    MarkLinked(node, stored_->Row(node));
    return linked_.Test(partner) ? kNoId : node;
  }

 private:
  /// Marks the partners to which the node has a stored link.
  void MarkLinked(Id node, Ids stored) {
    if (node == linked_node_) return;
    linked_.Reset(linked_ids_);
    far_->Image(stored, linked_ids_);
    linked_.SetAll(linked_ids_);
    linked_node_ = end_->near->traits().changing ? kNoId : node;
  }

  Ids BarePartners(Id node, Ids stored) {
    const Ids partners = partners_->Row(node);
    if (stored.empty()) return partners;
    MarkLinked(node, stored);
    bare_.resize(partners.size() + kSlack);
    return {bare_.data(), KeepUnmarked(partners, linked_, bare_.data())};
  }

  Values& values_;
  std::shared_ptr<const EdgeEnd> end_;
  RelationPtr outward_;
  RelationPtr stored_at_;
  std::unique_ptr<Cursor> partners_;
  std::unique_ptr<Cursor> stored_;
  std::unique_ptr<Cursor> far_;
  std::unique_ptr<Cursor> near_;
  Id linked_node_ = kNoId;
  Marks linked_;
  std::vector<Id> linked_ids_;
  std::vector<Id> bare_;
  std::vector<Id> row_;
};

class EndOfCursor final : public RowCursor {
 public:
  EndOfCursor(const Context& context, std::shared_ptr<const EdgeEnd> end)
      : RowCursor(context.budget), links_(context, std::move(end)) {}

  Ids Row(Id link) override {
    node_ = links_.NearEnd(link);
    return {&node_, node_ == kNoId ? 0U : 1U};
  }
  bool Contains(Id link, Id node) override { return links_.Contains(node, link); }

 private:
  LinksAtCursor links_;
  Id node_ = kNoId;
};

/// From links to their near ends, or back.
class Incidence final : public Kernel {
 public:
  Incidence(const Context& context, std::shared_ptr<const EdgeEnd> end, bool from_links)
      : Kernel(context, {.sorted = from_links, .changing = AnyChanging({end->pairs, end->near, end->far})},
               Weight(*end->pairs) + Weight(*end->near)),
        end_(std::move(end)),
        from_links_(from_links) {}

  std::unique_ptr<Cursor> Open() const override {
    if (from_links_) return std::make_unique<EndOfCursor>(context(), end_);
    return std::make_unique<LinksAtCursor>(context(), end_);
  }

  std::vector<Id> Lefts() const override {
    std::vector<Id> nodes = Outward()->Lefts();
    if (!from_links_) return nodes;
    std::vector<Id> links;
    LinksAtCursor(context(), end_).Image(nodes, links);
    return links;
  }

  bool exact_lefts() const override { return from_links_; }

 private:
  RelationPtr Outward() const { return end_->near_is_source ? end_->pairs : end_->pairs->Inverse(); }
  RelationPtr MakeInverse() const override { return std::make_shared<Incidence>(context(), end_, !from_links_); }
  double EstimateLeftsCost() const override {
    return from_links_ ? std::max(weight(), end_->pairs->LeftsCost()) : Outward()->LeftsCost();
  }

  std::shared_ptr<const EdgeEnd> end_;
  bool from_links_;
};

}  // namespace

RelationPtr LinkEnds(const Context& context, const std::string& edge, RelationPtr pairs, RelationPtr stored_sources,
                     RelationPtr stored_targets, Direction end) {
  const bool source = end == Direction::kForward;
  if (!source) std::swap(stored_sources, stored_targets);
  auto seen = std::make_shared<const EdgeEnd>(
      EdgeEnd{edge, source, std::move(pairs), std::move(stored_sources), std::move(stored_targets)});
  return std::make_shared<Incidence>(context, std::move(seen), true);
}

}  // namespace tarski::kernels
