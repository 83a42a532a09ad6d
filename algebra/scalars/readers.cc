#include <algorithm>

#include "algebra/defined_links.h"
#include "algebra/id_lists.h"
#include "algebra/scalars/evaluators.h"

namespace tarski {
namespace {

Value SetOf(const Values& values, Ids ids) {
  std::vector<Value> members;
  members.reserve(ids.size());
  for (const Id id : ids) members.push_back(values[id]);
  return Value::Set(std::move(members));
}

class Constant final : public Evaluator {
 public:
  Constant(Values& values, const Value& value) : Evaluator(values), value_(value) {}

  Value Get(const Batch&, size_t) override { return value_; }
  Ids GetIds(const Batch&, size_t) override {
    if (ids_.empty()) {
      for (const Value& one : Each(value_)) ids_.push_back(values_.Intern(one));
    }
    return ids_;
  }
  Id GetId(const Batch&, size_t) override { return id_ != kNoId ? id_ : id_ = values_.Intern(value_); }
  bool has_ids() const override { return true; }

 private:
  const Value& value_;
  Id id_ = kNoId;
};

class TagValue final : public Evaluator {
 public:
  TagValue(Values& values, Tag tag) : Evaluator(values), tag_(tag) {}

  Value Get(const Batch& batch, size_t row) override { return values_[batch.At(tag_, row)]; }
  Ids GetIds(const Batch& batch, size_t row) override {
    const Id& id = batch.columns[tag_][row];
    if (id < values_.stored()) return {&id, 1};
    // An earlier step may have computed a set under this tag.
    if (values_[id].kind() == Value::Kind::kSet) return Evaluator::GetIds(batch, row);
    return {&id, id == kNoId ? 0U : 1U};
  }
  Id GetId(const Batch& batch, size_t row) override { return batch.At(tag_, row); }
  bool has_ids() const override { return true; }

 private:
  Tag tag_;
};

class Members final : public Evaluator {
 public:
  Members(const Scalars& scalars, Tag tag) : Evaluator(scalars.context().values), lists_(scalars.lists()), tag_(tag) {}

  Value Get(const Batch& batch, size_t row) override { return SetOf(values_, GetIds(batch, row)); }
  Ids GetIds(const Batch& batch, size_t row) override { return lists_[batch.At(tag_, row)]; }
  bool has_ids() const override { return true; }

 private:
  const IdLists& lists_;
  Tag tag_;
};

/// Looks the values of its operand up in relations.
class Lookup : public Evaluator {
 public:
  Lookup(const Scalars& scalars, const Scalar& scalar)
      : Evaluator(scalars.context().values), scalar_(scalar), subject_(scalars.Open(*scalar.operands[0])) {
    for (const ExpressionPtr& relation : scalar.relations) cursors_.push_back(scalars.RelationOf(relation).Open());
  }

 protected:
  const Scalar& scalar_;
  EvaluatorPtr subject_;
  std::vector<std::unique_ptr<Cursor>> cursors_;
};

class Attribute final : public Lookup {
 public:
  using Lookup::Lookup;

  Ids GetIds(const Batch& batch, size_t row) override {
    const Ids subjects = subject_->GetIds(batch, row);
    if (subjects.size() == 1 && !scalar_.is_label) return cursors_[0]->Row(subjects[0]);
    ids_.clear();
    if (!cursors_.empty()) cursors_[0]->Image(subjects, ids_);
    if (scalar_.is_label) {
      for (const Id subject : subjects) AppendLabel(values_, subject, scalar_.name, ids_);
      std::sort(ids_.begin(), ids_.end());
      ids_.erase(std::unique(ids_.begin(), ids_.end()), ids_.end());
    }
    return ids_;
  }
  Value Get(const Batch& batch, size_t row) override {
    const Ids ids = GetIds(batch, row);
    return ids.size() > 1 ? SetOf(values_, ids) : values_[ids.empty() ? kNoId : ids[0]];
  }
  Id GetId(const Batch& batch, size_t row) override {
    const Ids ids = GetIds(batch, row);
    if (ids.size() > 1) return values_.Intern(SetOf(values_, ids));
    return ids.empty() ? kNoId : ids[0];
  }
  bool has_ids() const override { return true; }
};

class Classes final : public Lookup {
 public:
  using Lookup::Lookup;

  Value Get(const Batch& batch, size_t row) override {
    const Ids subjects = subject_->GetIds(batch, row);
    std::vector<Value> names;
    for (size_t i = 0; i < cursors_.size(); ++i) {
      if (std::any_of(subjects.begin(), subjects.end(), [&](Id id) { return cursors_[i]->Any(id); })) {
        names.push_back(Value::String(scalar_.names[i]));
      }
    }
    return Value::Set(std::move(names));
  }
};

}  // namespace

EvaluatorPtr OpenReader(const Scalars& scalars, const Scalar& scalar) {
  switch (scalar.kind) {
    case Scalar::Kind::kConstant:
      return std::make_unique<Constant>(scalars.context().values, scalar.value);
    case Scalar::Kind::kTag:
      return std::make_unique<TagValue>(scalars.context().values, scalar.tag);
    case Scalar::Kind::kMembers:
      return std::make_unique<Members>(scalars, scalar.tag);
    case Scalar::Kind::kAttribute:
      return std::make_unique<Attribute>(scalars, scalar);
    default:
      return std::make_unique<Classes>(scalars, scalar);
  }
}

}  // namespace tarski
