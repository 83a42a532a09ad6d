#include <fmt/format.h>

#include <algorithm>

#include "algebra/defined_links.h"
#include "algebra/hash_table.h"
#include "algebra/id_lists.h"
#include "algebra/scalars/accumulator.h"
#include "algebra/scalars/evaluators.h"
#include "algebra/scalars/functions.h"

namespace tarski {
namespace {

using Kind = Scalar::Kind;

void AppendEach(const Value& value, std::vector<Value>& out) {
  const std::span<const Value> values = Each(value);
  out.insert(out.end(), values.begin(), values.end());
}

class Composite : public Evaluator {
 public:
  Composite(const Scalars& scalars, const Scalar& scalar)
      : Evaluator(scalars.context().values), budget_(scalars.context().budget), scalar_(scalar) {
    for (const ScalarPtr& operand : scalar.operands) operands_.push_back(scalars.Open(*operand));
  }

 protected:
  const Budget& budget_;
  const Scalar& scalar_;
  std::vector<EvaluatorPtr> operands_;
};

class Condition : public Composite {
 public:
  using Composite::Composite;

  Value Get(const Batch& batch, size_t row) final { return Value::Bool(Test(batch, row)); }
};

class Logic final : public Condition {
 public:
  using Condition::Condition;

  bool Test(const Batch& batch, size_t row) override {
    if (scalar_.kind == Kind::kNot) return !operands_[0]->Test(batch, row);
    const bool decisive = scalar_.kind == Kind::kOr;
    for (const EvaluatorPtr& operand : operands_) {
      if (operand->Test(batch, row) == decisive) return decisive;
    }
    return !decisive;
  }
};

class Equal final : public Condition {
 public:
  using Condition::Condition;

  bool Test(const Batch& batch, size_t row) override {
    if (operands_[0]->has_ids() && operands_[1]->has_ids()) {
      const Ids a = operands_[0]->GetIds(batch, row);
      const Ids b = operands_[1]->GetIds(batch, row);
      if (a.size() * b.size() <= kMostCompared)
        return std::find_first_of(a.begin(), a.end(), b.begin(), b.end()) != a.end();
      if (sorted_.empty() || scalar_.operands[1]->kind != Kind::kConstant) {
        sorted_.assign(b.begin(), b.end());
        std::sort(sorted_.begin(), sorted_.end());
      }
      return std::any_of(a.begin(), a.end(),
                         [&](Id id) { return std::binary_search(sorted_.begin(), sorted_.end(), id); });
    }
    const Value a = operands_[0]->Get(batch, row);
    const Value b = operands_[1]->Get(batch, row);
    const std::span<const Value> all = Each(b);
    return std::any_of(Each(a).begin(), Each(a).end(),
                       [&](const Value& one) { return std::binary_search(all.begin(), all.end(), one); });
  }

 private:
  static constexpr size_t kMostCompared = 32;

  std::vector<Id> sorted_;
};

class IsEmpty final : public Condition {
 public:
  using Condition::Condition;

  bool Test(const Batch& batch, size_t row) override {
    if (operands_[0]->has_ids()) return operands_[0]->GetIds(batch, row).empty();
    return Each(operands_[0]->Get(batch, row)).empty();
  }
};

class Comparison final : public Condition {
 public:
  Comparison(const Scalars& scalars, const Scalar& scalar)
      : Condition(scalars, scalar), call_(scalar.function, scalar.span, values_) {}

  bool Test(const Batch& batch, size_t row) override {
    const Value a = operands_[0]->Get(batch, row);
    const Value b = operands_[1]->Get(batch, row);
    for (const Value& x : Each(a)) {
      budget_.Check();
      for (const Value& y : Each(b)) {
        if (call_.Holds(x, y)) return true;
      }
    }
    return false;
  }

 private:
  FunctionCall call_;
};

class Call final : public Composite {
 public:
  Call(const Scalars& scalars, const Scalar& scalar)
      : Composite(scalars, scalar), call_(scalar.function, scalar.span, values_), given_(operands_.size()) {}

  Value Get(const Batch& batch, size_t row) override {
    bool single = true;
    for (size_t i = 0; i < operands_.size(); ++i) {
      given_[i] = operands_[i]->Get(batch, row);
      single = single && !given_[i].is_null() && given_[i].kind() != Value::Kind::kSet;
    }
    return single ? call_.Apply(given_) : ForEachChoice();
  }

 private:
  Value ForEachChoice() const {
    if (std::any_of(given_.begin(), given_.end(), [](const Value& value) { return Each(value).empty(); })) return {};
    std::vector<size_t> choice(given_.size());
    std::vector<Value> chosen(given_.size());
    std::vector<Value> results;
    for (size_t wheel = 0; wheel < choice.size();) {
      budget_.Check();
      for (size_t i = 0; i < choice.size(); ++i) chosen[i] = Each(given_[i])[choice[i]];
      AppendEach(call_.Apply(chosen), results);
      for (wheel = 0; wheel < choice.size() && ++choice[wheel] == Each(given_[wheel]).size(); ++wheel)
        choice[wheel] = 0;
    }
    Value set = Value::Set(std::move(results));
    if (set.items().size() > 1) return set;
    return set.items().empty() ? Value() : set.items()[0];
  }

  FunctionCall call_;
  std::vector<Value> given_;
};

class Gather final : public Composite {
 public:
  using Composite::Composite;

  Value Get(const Batch& batch, size_t row) override {
    std::vector<Value> members;
    for (const EvaluatorPtr& operand : operands_) AppendEach(operand->Get(batch, row), members);
    return Value::Set(std::move(members));
  }
};

class Try final : public Composite {
 public:
  using Composite::Composite;

  Value Get(const Batch& batch, size_t row) override {
    try {
      return operands_[0]->Get(batch, row);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kInvalid) throw;
      return operands_[1]->Get(batch, row);
    }
  }
};

class Size final : public Composite {
 public:
  using Composite::Composite;

  Value Get(const Batch& batch, size_t row) override {
    const Kind of = scalar_.operands[0]->kind;
    if (of == Kind::kAttribute || of == Kind::kMembers) return CountValue(operands_[0]->GetIds(batch, row).size());
    const Value value = operands_[0]->Get(batch, row);
    if (value.kind() == Value::Kind::kString) {
      throw Error(ErrorCode::kInvalid,
                  fmt::format("size counts values or items; for the length of {} use char_length", Spell(value)),
                  scalar_.span);
    }
    return CountValue(value.kind() == Value::Kind::kTuple ? value.items().size() : Each(value).size());
  }
};

/// An aggregate within one match: its operand is evaluated over a batch of the group's members.
class Within final : public Composite {
 public:
  Within(const Scalars& scalars, const Scalar& scalar)
      : Composite(scalars, scalar), lists_(scalars.lists()), outer_(TagsOf(scalar)) {}

  Value Get(const Batch& batch, size_t row) override {
    Spread(batch, row);
    Accumulator accumulator;
    HashSet<Value> seen;
    const bool collects = scalar_.aggregation == Aggregation::kCollect;
    for (size_t member = 0; member < members_.rows; ++member) {
      budget_.Check();
      const Value value = operands_[0]->Get(members_, member);
      for (const Value& one : Each(value)) {
        if ((collects || scalar_.distinct) && !seen.insert(one).second) continue;
        if (!collects) accumulator.Add(scalar_.aggregation, one, 1, scalar_.span);
      }
    }
    return collects ? Value::Set({seen.begin(), seen.end()}) : accumulator.Result(scalar_.aggregation, scalar_.span);
  }

 private:
  void Spread(const Batch& batch, size_t row) {
    const Ids list = lists_[batch.At(scalar_.tag, row)];
    const size_t width = scalar_.members.size();
    members_.rows = list.size() / width;
    for (const Tag tag : outer_) members_.Column(tag).assign(members_.rows, batch.At(tag, row));
    for (size_t i = 0; i < width; ++i) {
      std::vector<Id>& column = members_.Column(scalar_.members[i]);
      column.resize(members_.rows);
      for (size_t member = 0; member < members_.rows; ++member) column[member] = list[member * width + i];
    }
  }

  const IdLists& lists_;
  TagSet outer_;
  Batch members_;
};

class DefinedLink final : public Composite {
 public:
  using Composite::Composite;

  Value Get(const Batch& batch, size_t row) override {
    std::vector<Value> labels;
    for (size_t i = 0; i < scalar_.names.size(); ++i) {
      const Value value = operands_[i + 2]->Get(batch, row);
      for (const Value& one : Each(value)) {
        labels.push_back(Value::String(scalar_.names[i]));
        labels.push_back(one);
      }
    }
    const uint64_t serial = kDefinedLink + values_.Intern(Value::Tuple(std::move(labels)));
    return Value::OfLink({scalar_.name, operands_[0]->GetId(batch, row), operands_[1]->GetId(batch, row), serial});
  }
};

}  // namespace

EvaluatorPtr OpenOperator(const Scalars& scalars, const Scalar& scalar) {
  switch (scalar.kind) {
    case Kind::kSet:
      return std::make_unique<Gather>(scalars, scalar);
    case Kind::kEqual:
      return std::make_unique<Equal>(scalars, scalar);
    case Kind::kIsEmpty:
      return std::make_unique<IsEmpty>(scalars, scalar);
    case Kind::kSize:
      return std::make_unique<Size>(scalars, scalar);
    case Kind::kWithin:
      return std::make_unique<Within>(scalars, scalar);
    case Kind::kLink:
      return std::make_unique<DefinedLink>(scalars, scalar);
    case Kind::kTry:
      return std::make_unique<Try>(scalars, scalar);
    case Kind::kFunction:
      if (IsTest(scalar.function)) return std::make_unique<Comparison>(scalars, scalar);
      return std::make_unique<Call>(scalars, scalar);
    default:
      return std::make_unique<Logic>(scalars, scalar);
  }
}

}  // namespace tarski
