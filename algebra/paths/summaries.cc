#include "algebra/paths/summaries.h"

#include <algorithm>

#include "algebra/paths/backtracking.h"
#include "algebra/paths/signed_products.h"
#include "algebra/paths/walks.h"

namespace tarski::paths {

using Goal = BranchAndBound::Goal;

Summaries::Summaries(const PathQuery& query, Direction direction, Product& product, Product& deterministic)
    : query_(query), product_(product), deterministic_(deterministic), branch_and_bound_(product, query.restriction) {
  for (const Summary& summary : query.summaries) {
    const std::optional<Measure> measure = Measure::Of(summary);
    columns_.push_back({summary, {product.steps(), summary, direction}, measure ? &SearchFor(*measure) : nullptr});
  }
}

BestFirst& Summaries::SearchFor(Measure measure) {
  for (BestFirst& search : searches_) {
    if (search.measure() == measure) return search;
  }
  return searches_.emplace_back(product_, measure);
}

void Summaries::Forget() {
  for (BestFirst& search : searches_) search.Forget();
}

void Summaries::Run(const Question& question, PathSearch::Answers& answers) {
  question_ = question;
  const Vertex root = product_.Root(question.start, question.binding);
  if (columns_.empty()) {
    std::ignore = branch_and_bound_.Run(SearchFor({}), root, question.end, question.most, Goal::kAnyPath);
    answers.ends.insert(answers.ends.end(), branch_and_bound_.ends().begin(), branch_and_bound_.ends().end());
    return;
  }

  // Different searches would stop at different ends.
  const auto same_search = [&](const Column& column) { return column.search == columns_.front().search; };
  if (!std::all_of(columns_.begin(), columns_.end(), same_search)) question_.most = SIZE_MAX;
  first_row_ = answers.ends.size();
  rows_.Clear();
  region_.reset();
  deterministic_region_.reset();
  // Zero steps are an answer also where they give a summary no value.
  if ((question.end == kNoId || question.end == question.start) && product_.Expand(root).accepting) {
    rows_.Insert(question.start);
  }
  const bool restricted = query_.restriction != Restriction::kWalk;
  for (size_t index = 0; index < columns_.size(); ++index) {
    Column& column = columns_[index];
    cells_ = &answers.summaries[index];
    cells_->resize(first_row_ + rows_.size(), kNoId);
    if (column.search == nullptr || !(restricted ? ByBestRestrictedPaths(column, root) : ByBestWalks(column, root))) {
      ByRegion(column);
    }
  }
  answers.ends.insert(answers.ends.end(), rows_.ids().begin(), rows_.ids().end());
}

void Summaries::Put(Id end, Id value) {
  const auto [row, is_new] = rows_.Insert(end);
  if (is_new) {
    cells_->push_back(value);
  } else {
    (*cells_)[first_row_ + row] = value;
  }
}

bool Summaries::ByBestWalks(Column& column, Vertex root) {
  BestFirst& search = *column.search;
  if (!search.Run(root, search.measure().Origin(), {.end = question_.end, .most = question_.most})) return false;
  const auto put = [&](uint32_t position) {
    const Vertex arrival = search.arrival(position);
    if (column.values.is_witness()) {
      nodes_.clear();
      search.AppendWalk(arrival, nodes_);
      Put(search.ends()[position], column.values.OfPath(nodes_));
    } else {
      Put(search.ends()[position], column.values.OfNumber(search.measure().ValueOf(search.cost(arrival))));
    }
  };
  if (question_.end == kNoId) {
    // Without a value for zero steps, the start has its row already, and may have its value last.
    const size_t count =
        std::min<size_t>(search.ends().size(), search.measure().has_zero_steps() ? question_.most : SIZE_MAX);
    for (uint32_t position = 0; position < count; ++position) put(position);
  } else if (const uint32_t position = search.ends().Find(question_.end); position != kNone) {
    put(position);
  }
  return true;
}

bool Summaries::ByBestRestrictedPaths(Column& column, Vertex root) {
  const bool witness = column.values.is_witness();
  const Goal goal = witness ? Goal::kWitness : Goal::kLeastCost;
  if (!branch_and_bound_.Run(*column.search, root, question_.end, SIZE_MAX, goal)) return false;
  const Ids ends = branch_and_bound_.ends();
  for (size_t position = 0; position < ends.size(); ++position) {
    const auto& [cost, nodes] = branch_and_bound_.best(position);
    Put(ends[position],
        witness ? column.values.OfPath(nodes) : column.values.OfNumber(column.search->measure().ValueOf(cost)));
  }
  return true;
}

void Summaries::ByRegion(Column& column) {
  const Budget& budget = product_.budget();
  const bool restricted = query_.restriction != Restriction::kWalk;
  const Semiring semiring = Semiring::Of(column.summary.kind);
  // A sum must meet each path once, and backtracking should.
  const bool deterministic = restricted || semiring.across == Semiring::Operation::kSum;
  std::optional<Region>& region = deterministic ? deterministic_region_ : region_;
  if (!region) {
    Product& product = deterministic ? deterministic_ : product_;
    region = ExploreRegion(product, product.Root(question_.start, question_.binding), question_.depth,
                           [&](Id end) { return question_.end == kNoId || end == question_.end; });
  }
  if (region->empty()) return;

  const Summarise summarise = [&](const Region& paths, std::span<const Number> weights, Semiring rules) {
    if (!restricted) return SummariseWalks(paths, weights, rules, budget);
    return SummariseRestricted(paths, weights, rules, product_.steps().regex(), query_.restriction, budget);
  };
  const std::vector<Number> weights = Weigh(*region, column.summary);
  const bool signs_matter = column.summary.kind == SummaryKind::kMaxProduct &&
                            std::any_of(weights.begin(), weights.end(), [](Number weight) { return weight <= 0; });
  const Totals totals = signs_matter ? GreatestSignedProducts(*region, weights, summarise, budget)
                                     : summarise(*region, weights, semiring);
  for (uint32_t position = 0; position < totals.ends.size(); ++position) {
    Put(totals.ends[position], column.values.OfTally(totals.tallies[position], totals.crumbs));
  }
}

std::vector<Number> Summaries::Weigh(const Region& region, const Summary& summary) {
  const bool weighted = !summary.weight_name.empty();
  std::vector<Number> weights(region.arcs.size(), weighted ? std::numeric_limits<Number>::quiet_NaN() : 1);
  if (!weighted) return weights;
  RowReader& attribute = product_.steps().reader(summary.weight);
  const Context& context = product_.steps().context();
  for (const Arc& arc : region.arcs) {
    context.budget.Check();
    const Ids row = arc.link == kNoId ? Ids() : attribute.Row(arc.link);
    if (row.size() != 1) continue;
    const Value& value = context.values[row.front()];
    if (value.kind() == Value::Kind::kInt) weights[region.IndexOf(arc)] = static_cast<Number>(value.integer());
    if (value.kind() == Value::Kind::kFloat) weights[region.IndexOf(arc)] = value.number();
  }
  return weights;
}

}  // namespace tarski::paths
