#include "algebra/tags/tables.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "algebra/kernels/kernels.h"
#include "algebra/machine.h"
#include "algebra/scalars/depth.h"
#include "algebra/tags/combine.h"
#include "algebra/tags/compute.h"
#include "algebra/tags/pipeline.h"
#include "algebra/tags/row_index.h"

namespace tarski {
namespace {

using Consume = std::function<Item(Machine&, const StreamPtr&, const Scalars&, const Demand&)>;

/// An operator that runs its combined node, asking for the tags of some scalars.
ExpressionPtr Consumer(Expressions& expressions, const ExpressionPtr& input, std::string name, std::string arguments,
                       std::vector<ScalarPtr> scalars, const Shape& shape, Consume consume) {
  std::vector<ExpressionPtr> operands = RelationsRead(scalars);
  operands.insert(operands.begin(), input != nullptr ? input : Input(expressions, {}, 1));
  Operator op{.name = name, .arguments = arguments};
  op.execute = [scalars, consume = std::move(consume)](Machine& machine, const Items& values) {
    Demand demand;
    for (const ScalarPtr& scalar : scalars) AddTags(*scalar, demand.tags);
    return consume(machine, std::get<StreamPtr>(values[0]), Scalars(machine, scalars, RelationsOf(values)), demand);
  };
  op.print = [name = std::move(name), arguments = std::move(arguments)](const std::vector<std::string>& texts) {
    return fmt::format("{}({}{}{})", name, arguments, arguments.empty() ? "" : ",", texts[0]);
  };
  return WithDepthOf(scalars, expressions.Make(std::move(op), std::move(operands), shape, false));
}

class Emitter {
 public:
  Emitter(const Scalars& items, ResultSink& sink)
      : items_(items), evaluators_(items.OpenAll()), sink_(sink), computed_(items.size()) {}

  void Take(const Batch& batch) {
    constexpr size_t kBatchRows = 4096;
    for (size_t begin = 0; begin < batch.rows; begin += kBatchRows) {
      items_.context().budget.Check();
      RowBatch rows{items_.context().values, std::min(kBatchRows, batch.rows - begin)};
      for (size_t i = 0; i < items_.size(); ++i) {
        if (items_[i].kind == Scalar::Kind::kTag) {
          rows.columns.push_back({.ids = batch.columns[items_[i].tag].data() + begin});
          continue;
        }
        computed_[i].resize(rows.rows);
        for (size_t row = 0; row < rows.rows; ++row) computed_[i][row] = evaluators_[i]->Get(batch, begin + row);
        rows.columns.push_back({.values = computed_[i].data()});
      }
      sink_.Rows(rows);
    }
  }

 private:
  const Scalars& items_;
  std::vector<EvaluatorPtr> evaluators_;
  ResultSink& sink_;
  std::vector<std::vector<Value>> computed_;
};

/// Appends each oid once for each match that it stands for.
void Append(const Context& context, const Batch& batch, const TagSet& tags, Batch& table) {
  for (size_t row = 0; row < batch.rows; ++row) {
    context.budget.Check();
    table.rows = Plus(table.rows, batch.Weight(row));
    if (table.rows > kNoId / 2) throw Error(ErrorCode::kExhausted, "the update has too many matches; narrow it");
    for (const Tag tag : tags) table.Column(tag).resize(table.rows, batch.At(tag, row));
  }
}

void MakeNovelties(const Keeping& keeping, const Scalars& scalars, Changes& changes) {
  Batch& table = *keeping.table;
  std::vector<uint32_t> group_of(table.rows);
  std::vector<size_t> first_rows;
  RowIndex groups(keeping.keys ? keeping.keys->size() : 0);
  for (size_t row = 0; row < table.rows; ++row) {
    scalars.context().budget.Check();
    std::vector<Id> key;
    for (size_t i = 0; keeping.keys && i < keeping.keys->size(); ++i) key.push_back(table.At((*keeping.keys)[i], row));
    group_of[row] = keeping.keys ? groups.Insert(key.data()).first : row;
    if (group_of[row] == first_rows.size()) first_rows.push_back(row);
  }
  std::map<std::string, std::vector<Id>> objects;
  std::map<std::string, size_t> wanted;
  for (const Novelty& novelty : keeping.novelties)
    wanted[novelty.name] += novelty.source == nullptr ? first_rows.size() : 0;
  for (const auto& [name, count] : wanted) {
    objects[name] = changes.NewObjects(name, count);
    std::reverse(objects[name].begin(), objects[name].end());
  }
  for (const Novelty& novelty : keeping.novelties) {
    std::vector<Id> made;
    if (novelty.source == nullptr) {
      std::vector<Id>& unused = objects[novelty.name];
      made.assign(unused.rbegin(), unused.rbegin() + std::ssize(first_rows));
      unused.resize(unused.size() - made.size());
    } else {
      const EvaluatorPtr source = scalars.Open(*novelty.source);
      const EvaluatorPtr target = scalars.Open(*novelty.target);
      for (const size_t row : first_rows) {
        scalars.context().budget.Check();
        const Pair ends{source->GetId(table, row), target->GetId(table, row)};
        made.push_back(ends.left == kNoId || ends.right == kNoId ? kNoId : changes.NewLink(novelty.name, ends));
      }
    }
    std::vector<Id>& column = table.Column(novelty.tag);
    for (const uint32_t group : group_of) column.push_back(made[group]);
  }
}

Step Replay(std::shared_ptr<const Batch> table) {
  const auto open = [table = std::move(table)](const Demand& after, Stage& next) -> StagePtr {
    return std::make_unique<Sink>([table, &after, &next](Batch&) {
      if (table->rows == 0) return true;
      Batch copy{.rows = table->rows};
      for (const Tag tag : after.tags) copy.Column(tag) = table->columns[tag];
      return next.Push(copy);
    });
  };
  return {.open = open, .expands = true, .closes = true};
}

Shape Combined(double oids) { return {.estimate = {oids, oids, oids}, .combined = true}; }

}  // namespace

ExpressionPtr Emit(Expressions& expressions, const ExpressionPtr& input, std::vector<std::string> columns,
                   const std::vector<ScalarPtr>& items, bool is_graph, ResultSink& sink) {
  auto consume = [columns = std::move(columns), is_graph, &sink](Machine& machine, const StreamPtr& stream,
                                                                 const Scalars& scalars, const Demand& demand) -> Item {
    Emitter emitter(scalars, sink);
    sink.Begin(columns, is_graph);
    RunStream(machine.context(), stream, demand, [&](Batch& batch) {
      emitter.Take(batch);
      return true;
    });
    sink.End();
    return {};
  };
  return Consumer(expressions, input, "emit", PrintScalars(items), items, {{OidsOf(input)}}, std::move(consume));
}

ExpressionPtr Keep(Expressions& expressions, const ExpressionPtr& input, Keeping keeping, Changes& changes) {
  std::string text = PrintTags(expressions, {keeping.tags.begin(), keeping.tags.end()});
  std::vector<ScalarPtr> ends;
  std::vector<Tag> made;
  for (const Novelty& novelty : keeping.novelties) {
    made.push_back(novelty.tag);
    if (novelty.source != nullptr) ends.insert(ends.end(), {novelty.source, novelty.target});
  }
  if (!made.empty()) text += (text.empty() ? "new " : " new ") + PrintTags(expressions, made);
  auto consume = [keeping = std::move(keeping), &changes](Machine& machine, const StreamPtr& stream,
                                                          const Scalars& scalars, const Demand&) -> Item {
    RunStream(machine.context(), stream, {keeping.tags, keeping.each_match}, [&](Batch& batch) {
      if (!keeping.each_match) batch.weights.clear();
      Append(machine.context(), batch, keeping.tags, *keeping.table);
      return true;
    });
    MakeNovelties(keeping, scalars, changes);
    return std::make_shared<const Stream>(nullptr, Replay(keeping.table));
  };
  return Consumer(expressions, input, "keep", std::move(text), std::move(ends), Combined(OidsOf(input)),
                  std::move(consume));
}

ExpressionPtr Kept(Expressions& expressions, std::shared_ptr<const Batch> table) {
  const auto oids = static_cast<double>(table->rows);
  return AddStep(expressions, nullptr,
                 {"kept", "", {}, oids, [table = std::move(table)](Machine&, const Items&) { return Replay(table); }});
}

ExpressionPtr Pairs(Expressions& expressions, const ExpressionPtr& input,
                    const std::vector<std::pair<ScalarPtr, ScalarPtr>>& ends) {
  std::vector<ScalarPtr> flat;
  for (const auto& [left, right] : ends) flat.insert(flat.end(), {left, right});
  const bool identity =
      std::all_of(ends.begin(), ends.end(), [](const auto& pair) { return pair.first == pair.second; });
  const auto consume = [identity](Machine& machine, const StreamPtr& stream, const Scalars& scalars,
                                  const Demand& demand) -> Item {
    const Context& context = machine.context();
    const std::vector<EvaluatorPtr> evaluators = scalars.OpenAll();
    std::vector<Id> values;
    std::vector<Pair> pairs;
    RunStream(context, stream, demand, [&](Batch& batch) {
      for (size_t i = 0; i < evaluators.size(); i += 2) {
        for (size_t row = 0; row < batch.rows; ++row) {
          context.budget.Check();
          const Ids lefts = evaluators[i]->GetIds(batch, row);
          if (identity) values.insert(values.end(), lefts.begin(), lefts.end());
          for (const Id right : identity ? Ids() : evaluators[i + 1]->GetIds(batch, row)) {
            for (const Id left : lefts) pairs.push_back({left, right});
          }
        }
      }
      return true;
    });
    return identity ? kernels::FromIds(context, std::move(values)) : kernels::FromPairs(context, std::move(pairs));
  };
  const double size = OidsOf(input) * static_cast<double>(ends.size());
  std::string text = PrintScalars(flat);
  return Consumer(expressions, input, "pairs", std::move(text), std::move(flat), {{size, size, size}, identity},
                  consume);
}

ExpressionPtr Single(Expressions& expressions, const ExpressionPtr& relation, const std::string& attribute, Span span) {
  Operator op{
      .name = "single", .execute = [attribute, span](Machine& machine, const Items& operands) {
        const Values& values = machine.context().values;
        const Relation& pairs = *std::get<RelationPtr>(operands[0]);
        const std::unique_ptr<Cursor> cursor = pairs.Open();
        for (const Id left : pairs.Lefts()) {
          machine.context().budget.Check();
          const Ids row = cursor->Row(left);
          if (row.size() <= 1) continue;
          throw Error(
              ErrorCode::kInvalid,
              fmt::format("{0} would get several values for {1}, such as {2} and {3}; to keep them all, "
                          "put the value in braces, as in {1} = {{...}}",
                          Spell(values[left]), SpellName(attribute), Spell(values[row[0]]), Spell(values[row[1]])),
              span);
        }
        return operands[0];
      }};
  return expressions.Make(std::move(op), {relation}, *relation, false);
}

}  // namespace tarski
