#include "algebra/defined_links.h"

#include "algebra/changes.h"
#include "algebra/kernels/kernels.h"
#include "algebra/lazy_relation.h"
#include "algebra/machine.h"

namespace tarski {
namespace {

using Decode = std::function<void(Id link, std::vector<Id>& out)>;

class DecodingCursor final : public RowCursor {
 public:
  explicit DecodingCursor(Decode decode, bool changing = false) : RowCursor(changing), decode_(std::move(decode)) {}

  Ids Row(Id link) override {
    row_.clear();
    decode_(link, row_);
    return row_;
  }

 private:
  Decode decode_;
  std::vector<Id> row_;
};

/// The inverse of a relation that is still growing, so that no table of it would last. Each row goes through all of it.
class ScannedInverse final : public Relation {
 public:
  ScannedInverse(const Context& context, RelationPtr relation)
      : Relation({.changing = true}), context_(context), relation_(std::move(relation)) {}

  std::unique_ptr<Cursor> Open() const override {
    const auto scan = [&context = context_, relation = relation_](Id right, std::vector<Id>& out) {
      for (const Pair& pair : PairsOf(context, *relation)) {
        if (pair.right == right) out.push_back(pair.left);
      }
    };
    return std::make_unique<DecodingCursor>(scan, true);
  }
  RelationPtr Inverse() const override { return relation_; }
  std::vector<Id> Lefts() const override {
    std::vector<Id> rights;
    relation_->Open()->Image(relation_->Lefts(), rights);
    return rights;
  }
  double LeftsCost() const override { return relation_->LeftsCost(); }

 private:
  const Context& context_;
  RelationPtr relation_;
};

/// Reads a link's rows from the link itself. Only the definition makes such links, so they need no checking.
class LinkPart final : public Relation {
 public:
  /// `inverse` may be null; `links` has the links as its left values.
  LinkPart(const Context& context, Decode decode, RelationPtr links, RelationPtr inverse)
      : Relation({.changing = links->traits().changing}),
        context_(context),
        decode_(std::move(decode)),
        links_(std::move(links)),
        inverse_(std::move(inverse)) {}

  std::unique_ptr<Cursor> Open() const override { return std::make_unique<DecodingCursor>(decode_); }
  RelationPtr Inverse() const override {
    if (inverse_ != nullptr) return inverse_;
    if (traits().changing) return std::make_shared<ScannedInverse>(context_, shared_from_this());
    return Lazily({}, LeftsCost(), [this, alive = shared_from_this()] {
      return kernels::FromPairs(context_, PairsOf(context_, *this))->Inverse();
    });
  }
  std::vector<Id> Lefts() const override { return links_->Lefts(); }
  double LeftsCost() const override { return links_->LeftsCost(); }

 private:
  const Context& context_;
  Decode decode_;
  RelationPtr links_;
  RelationPtr inverse_;
};

}  // namespace

void AppendLabel(Values& values, Id id, std::string_view label, std::vector<Id>& out) {
  const Value& value = values[id];
  if (value.kind() != Value::Kind::kLink || value.link().serial < kDefinedLink) return;
  const std::span<const Value> labels = values[value.link().serial - kDefinedLink].items();
  for (size_t i = 0; i < labels.size(); i += 2) {
    if (labels[i].text() == label) out.push_back(values.Intern(labels[i + 1]));
  }
}

ExpressionPtr DefinedEnd(Expressions& expressions, const std::string& edge, Direction end, const ExpressionPtr& links) {
  Operator op{.name = end == Direction::kForward ? "sources" : "targets",
              .arguments = SpellName(edge),
              .execute = [edge, end](Machine& machine, const Items& operands) -> Item {
                const Context& context = machine.context();
                const auto decode = [&context, edge, end](Id id, std::vector<Id>& out) {
                  const Value& value = context.values[id];
                  if (value.kind() != Value::Kind::kLink || value.link().edge != edge) return;
                  out.push_back(end == Direction::kForward ? value.link().source : value.link().target);
                };
                const auto& inverse = std::get<RelationPtr>(operands[0]);
                return std::make_shared<LinkPart>(context, decode, inverse->Inverse(), inverse);
              }};
  const Estimate& e = links->estimate;
  return expressions.Make(std::move(op), {links}, {{e.pairs, e.pairs, e.lefts}});
}

ExpressionPtr DefinedLabel(Expressions& expressions, const std::string& label, const ExpressionPtr& sources) {
  Operator op{.name = "label",
              .arguments = SpellName(label),
              .execute = [label](Machine& machine, const Items& operands) -> Item {
                const Context& context = machine.context();
                const auto decode = [&context, label](Id id, std::vector<Id>& out) {
                  AppendLabel(context.values, id, label, out);
                };
                return std::make_shared<LinkPart>(context, decode, std::get<RelationPtr>(operands[0]), nullptr);
              }};
  return expressions.Make(std::move(op), {sources}, {sources->estimate});
}

}  // namespace tarski
