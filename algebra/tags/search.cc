#include "algebra/tags/search.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "algebra/hash_table.h"
#include "algebra/machine.h"
#include "algebra/paths/path_search.h"
#include "algebra/tags/output.h"

namespace tarski {
namespace {

struct SearchStep {
  const Context& context;
  SearchEdge edge;
  std::vector<RelationPtr> relations;
  Direction direction;
  TagSet known;

  Tag start() const { return direction == Direction::kForward ? edge.from : edge.to; }
  Tag end() const { return direction == Direction::kForward ? edge.to : edge.from; }
  std::unique_ptr<PathSearch> Open() const { return OpenPathSearch(context, *edge.query, relations, direction); }

  /// The end, the labels and the summaries, in the order of the answers' columns.
  std::vector<Tag> Answered() const {
    std::vector<Tag> tags = {end()};
    tags.insert(tags.end(), edge.labels.begin(), edge.labels.end());
    tags.insert(tags.end(), edge.summaries.begin(), edge.summaries.end());
    return tags;
  }
  std::vector<Tag> Bound() const {
    std::vector<Tag> tags = Answered();
    std::erase_if(tags, [&](Tag tag) { return known.contains(tag); });
    return tags;
  }
};

class SearchStage final : public Stage {
 public:
  SearchStage(const SearchStep& step, const Demand& after, Stage& next)
      : step_(step), search_(step.Open()), output_(after, step.Bound(), next), answered_(step.Answered()) {
    for (const Tag tag : answered_) columns_.push_back(step.known.contains(tag) ? nullptr : output_.Column(tag));
    key_.resize(2 + step.edge.labels.size());
    in_rounds_ = HasWitness(*step.edge.query) && step.edge.labels.empty() && output_.lists();
  }

  bool Push(Batch& batch) override {
    for (size_t row = 0; row < batch.rows; ++row) {
      step_.context.budget.Check();
      bool changed = row == 0;
      for (size_t i = 0; i < key_.size(); ++i) {
        const Tag tag = i == 0 ? step_.start() : answered_[i - 1];
        changed |= std::exchange(key_[i], step_.known.contains(tag) ? batch.At(tag, row) : kNoId) != key_[i];
      }
      if (!(in_rounds_ && changed ? AddInRounds(batch, row) : AddAll(batch, row, changed))) return false;
    }
    return output_.Flush(batch);
  }

 private:
  void Run(size_t most) { search_->Run(key_[0], key_[1], Ids(key_).subspan(2), most, answers_); }

  const std::vector<Id>& Cells(size_t column) const {
    const size_t labels = answers_.labels.size();
    if (column == 0) return answers_.ends;
    return column <= labels ? answers_.labels[column - 1] : answers_.summaries[column - 1 - labels];
  }

  bool AddAll(const Batch& batch, size_t row, bool changed) {
    if (output_.counts() && !output_.lists()) {
      if (changed) count_ = search_->Count(key_[0], key_[1], Ids(key_).subspan(2));
      return output_.Add(batch, row, count_);
    }
    if (changed) Run(output_.lists() ? SIZE_MAX : 1);
    for (size_t i = 0; i < columns_.size(); ++i) {
      if (columns_[i] != nullptr) columns_[i]->insert(columns_[i]->end(), Cells(i).begin(), Cells(i).end());
    }
    return output_.Add(batch, row, answers_.ends.size());
  }

  /// The witnesses to all ends can be far larger than the graph, so they are made only while more are wanted.
  bool AddInRounds(const Batch& batch, size_t row) {
    constexpr size_t kFirstRound = 1024;
    constexpr size_t kGrowth = 16;
    HashSet<Id> given;
    for (size_t most = kFirstRound;; most *= kGrowth) {
      Run(most);
      size_t count = 0;
      for (size_t answer = 0; answer < answers_.ends.size(); ++answer) {
        const Id end = answers_.ends[answer];
        if (answers_.complete ? given.contains(end) : !given.insert(end).second) continue;
        for (size_t i = 0; i < columns_.size(); ++i) {
          if (columns_[i] != nullptr) columns_[i]->push_back(Cells(i)[answer]);
        }
        ++count;
      }
      if (!output_.Add(batch, row, count)) return false;
      if (answers_.complete) return true;
      if (!output_.Flush(batch)) return false;
    }
  }

  const SearchStep& step_;
  std::unique_ptr<PathSearch> search_;
  Output output_;
  std::vector<Tag> answered_;
  std::vector<std::vector<Id>*> columns_;
  std::vector<Id> key_;  ///< Start, end and labels.
  bool in_rounds_ = false;
  PathSearch::Answers answers_;
  uint64_t count_ = 0;
};

class TraceStage final : public Stage {
 public:
  TraceStage(const SearchStep& step, const std::array<Tag, 3>& outputs, Stage& next)
      : step_(step), outputs_(outputs), next_(next) {}

  bool Push(Batch& batch) override {
    for (size_t row = 0; row < batch.rows; ++row) {
      for (const bool forward : {true, false}) {
        key_.assign(1, batch.At(forward ? step_.edge.from : step_.edge.to, row));
        for (const Tag label : step_.edge.labels) key_.push_back(batch.At(label, row));
        (forward ? ends_ : starts_)[key_].push_back(batch.At(forward ? step_.edge.to : step_.edge.from, row));
      }
    }
    return true;
  }

  void Finish() override {
    // One search serves all paths that share an end, so it starts from the side with fewer.
    const Partners ends = std::exchange(ends_, {});
    const Partners starts = std::exchange(starts_, {});
    const bool forward = ends.size() <= starts.size();
    const std::unique_ptr<PathSearch> search = OpenPathSearch(step_.context, *step_.edge.query, step_.relations,
                                                              forward ? Direction::kForward : Direction::kInverse);
    std::map<std::string, Id> names;
    for (const auto& [key, partners] : forward ? ends : starts) {
      Batch batch;
      search->Trace(key[0], partners, Ids(key).subspan(1), [&](Id from, const std::string& edge, Id to) {
        if (!names.contains(edge)) names[edge] = step_.context.values.Intern(Value::String(edge));
        const std::array<Id, 3> cells = {from, names[edge], to};
        for (size_t i = 0; i < cells.size(); ++i) batch.Column(outputs_[i]).push_back(cells[i]);
        ++batch.rows;
      });
      if (batch.rows > 0 && !next_.Push(batch)) return;
    }
  }

 private:
  /// By one end and the labels, the other ends.
  using Partners = std::map<std::vector<Id>, std::vector<Id>>;

  const SearchStep& step_;
  std::array<Tag, 3> outputs_;
  Stage& next_;
  std::vector<Id> key_;
  Partners ends_;
  Partners starts_;
};

auto PrintOver(std::string name, std::string arguments) {
  return [name = std::move(name), arguments = std::move(arguments)](const std::string& node, const auto&) {
    return fmt::format("{}({},{})", name, arguments, node);
  };
}

}  // namespace

ExpressionPtr Search(Expressions& expressions, const ExpressionPtr& input, const SearchEdge& edge, Direction direction,
                     const TagSet& known, double oids) {
  const auto make = [edge, direction, known](Machine& machine, const Items& operands) {
    const auto step = std::make_shared<const SearchStep>(
        SearchStep{machine.context(), edge, RelationsOf(operands), direction, known});
    const std::vector<Tag> bound = step->Bound();
    return Step{.reads = known,
                .writes = {bound.begin(), bound.end()},
                .open = [step](const Demand& after, Stage& next) -> StagePtr {
                  return std::make_unique<SearchStage>(*step, after, next);
                },
                .expands = true};
  };
  const std::string text =
      fmt::format("{} from {}", edge.text, expressions.NameOf(direction == Direction::kForward ? edge.from : edge.to));
  return AddStep(expressions, input, {"search", text, edge.operands, oids, make, PrintOver("search", text)});
}

ExpressionPtr Trace(Expressions& expressions, const ExpressionPtr& input, const SearchEdge& edge,
                    const std::array<Tag, 3>& outputs) {
  const auto make = [edge, outputs](Machine& machine, const Items& operands) {
    const auto step = std::make_shared<const SearchStep>(
        SearchStep{machine.context(), edge, RelationsOf(operands), Direction::kForward, {}});
    Step made{.reads = {edge.from, edge.to},
              .open = [step, outputs](const Demand&, Stage& next) -> StagePtr {
                return std::make_unique<TraceStage>(*step, outputs, next);
              },
              .sharing = Sharing::kOne,
              .closes = true,
              .weights = false};
    made.reads.insert(edge.labels.begin(), edge.labels.end());
    return made;
  };
  return AddStep(expressions, input,
                 {"trace", edge.text, edge.operands, OidsOf(input), make, PrintOver("trace", edge.text)});
}

}  // namespace tarski
