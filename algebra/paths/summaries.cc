#include "algebra/paths/summaries.h"

#include <algorithm>

#include "algebra/paths/backtracking.h"
#include "algebra/paths/signed_products.h"
#include "algebra/paths/walks.h"

namespace tarski::paths {
namespace {

using Goal = BranchAndBound::Goal;

/// A visit in the product costs about ten times what a node does in a StepTable, so a search that has come this far
/// loses little by the table, and usually gains much.
uint64_t VisitsBeforeTable(const Steps& steps) {
  constexpr double kShareOfNodes = 1.0 / 64;
  const auto is_changing = [](const RelationPtr& operand) { return operand->traits().changing; };
  if (std::ranges::any_of(steps.operands(), is_changing)) return UINT64_MAX;
  double nodes = 0;
  for (uint32_t letter = 0; letter < steps.regex().letters().size(); ++letter) {
    // A relation that is computed on demand must not be computed whole.
    if (steps.operands()[steps.letter(letter).step->pairs]->adjacency() == nullptr) return UINT64_MAX;
    nodes += steps.operands()[steps.letter(letter).step->pairs]->LeftsCost();
  }
  return static_cast<uint64_t>(nodes * kShareOfNodes);
}

}  // namespace

Summaries::Summaries(const PathQuery& query, Direction direction, Product& product, Product& deterministic)
    : query_(query), product_(product), deterministic_(deterministic), branch_and_bound_(product, query.restriction) {
  const std::optional<RepeatedStep> step = RepeatedStep::Of(query.pattern);
  if (step && step->unlimited) closure_ = step;
  if (closure_ && query.label_count == 0) visits_before_table_ = VisitsBeforeTable(product.steps());
  for (const Summary& summary : query.summaries) {
    const std::optional<Measure> measure = Measure::Of(summary);
    columns_.push_back({summary, {product.steps(), summary, direction}, measure ? &SearchFor(*measure) : nullptr});
  }
  const bool walks_will_do =
      query.restriction == Restriction::kWalk || (closure_ && closure_->Settles(query.restriction));
  if (step && walks_will_do && std::ranges::any_of(query.summaries, IsOfLengths) && LevelSearch::Suits(product.steps()))
    levels_.emplace(product.steps(), *step);
}

bool Summaries::PrefersSingleEnds(Id start) const {
  return levels_ && levels_->IsWorthMeeting(start) && std::ranges::all_of(query_.summaries, IsOfLengths);
}

Summaries::Searches& Summaries::SearchFor(Measure measure) {
  for (Searches& searches : searches_) {
    if (searches.in_product.measure() == measure) return searches;
  }
  return searches_.emplace_back(Searches{{product_, measure}});
}

void Summaries::Forget() {
  for (Searches& searches : searches_) searches.in_product.Forget();
}

void Summaries::Run(const Question& question, PathSearch::Answers& answers) {
  question_ = question;
  answers_ = &answers;
  solved_.first = nullptr;
  const Vertex root = product_.Root(question.start, question.binding);
  if (columns_.empty()) {
    std::ignore = branch_and_bound_.Run(SearchFor({}).in_product, root, question.end, question.most, Goal::kAnyPath);
    answers.ends.insert(answers.ends.end(), branch_and_bound_.ends().begin(), branch_and_bound_.ends().end());
    answers.complete &= branch_and_bound_.ends().size() < question.most;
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
    answers.ends.push_back(question.start);
  }
  const bool walks_will_do = !question.restricted || (closure_ && closure_->Settles(query_.restriction));
  for (size_t index = 0; index < columns_.size(); ++index) {
    Column& column = columns_[index];
    cells_ = &answers.summaries[index];
    cells_->resize(answers.ends.size(), kNoId);
    if (column.search == nullptr ||
        !(walks_will_do ? ByBestWalks(column, root) : ByBestRestrictedPaths(column, root))) {
      ByRegion(column);
    }
  }
}

void Summaries::Put(Id end, Id value) {
  if (columns_.size() > 1 || end == question_.start) {
    if (const auto [row, is_new] = rows_.Insert(end); !is_new) {
      (*cells_)[first_row_ + row] = value;
      return;
    }
  }
  answers_->ends.push_back(end);
  cells_->push_back(value);
}

Summaries::Solver Summaries::Solve(Searches& searches, Vertex root) {
  BestFirst& search = searches.in_product;
  const Measure measure = search.measure();
  // One arrival more, since that at the start may not count.
  BestFirst::Limits limits{
      .end = question_.end, .most = SaturatingAdd(question_.most, 1), .most_visits = visits_before_table_};
  if (!searches.in_table) {
    if (search.Run(root, measure.Origin(), limits)) return Solver::kProduct;
    if (!closure_ || search.visits() <= visits_before_table_) return Solver::kNone;
    searches.in_table.emplace(product_.steps(), measure, closure_->nullable);
  }
  if (searches.in_table->Run(question_.start, limits.end, limits.most)) return Solver::kTable;
  limits.most_visits = UINT64_MAX;
  return search.Run(root, measure.Origin(), limits) ? Solver::kProduct : Solver::kNone;
}

bool Summaries::DropsStart(const Measure& measure) const {
  const bool starts_with_zero_steps = closure_ && closure_->nullable && measure.has_zero_steps();
  return question_.restricted && query_.restriction == Restriction::kAcyclic && !starts_with_zero_steps;
}

template <typename Search>
void Summaries::PutBestWalks(Column& column, const Search& search) {
  const Measure measure = column.search->in_product.measure();
  const bool is_witness = column.values.is_witness();
  const bool drops_start = DropsStart(measure);
  const auto put = [&](const Arrival& arrival) {
    const Id end = arrival.node;
    if (drops_start && end == question_.start) return;
    if (!is_witness) return Put(end, column.values.OfNumber(measure.ValueOf(arrival.cost)));
    if (!IsKept(end)) return Put(end, kNoId);
    nodes_.clear();
    search.AppendWalk(arrival.vertex, nodes_);
    Put(end, column.values.OfPath(nodes_));
  };
  if (question_.end != kNoId) {
    if (const std::optional<Arrival> arrival = search.ArrivalAt(question_.end)) put(*arrival);
    return;
  }
  const size_t most = SaturatingAdd(question_.most, 1);
  const size_t count = std::min(search.arrivals().size(), most);
  answers_->complete &= count < most;
  if (first_row_ == 0) {
    answers_->ends.reserve(count + 1);
    cells_->reserve(count + 1);
  }
  for (size_t position = 0; position < count; ++position) put(search.arrivals()[position]);
}

bool Summaries::IsKept(Id end) const {
  return !query_.kept_ends || product_.steps().reader(*query_.kept_ends).Contains(end, end);
}

bool Summaries::ByLevels(Column& column) {
  const Id start = question_.start;
  const Id end = question_.end;
  if (!levels_ || !IsOfLengths(column.summary) || (end != kNoId && !levels_->IsWorthMeeting(start))) return false;
  const Id dropped = DropsStart({}) ? start : kNoId;
  const bool is_witness = column.values.is_witness();
  const auto length = [&] { return column.values.OfNumber(static_cast<double>(levels_->length())); };
  if (end != kNoId) {
    if (end == dropped || !levels_->Meet(start, end)) return true;
    nodes_.clear();
    if (is_witness) levels_->AppendWalk(nodes_);
    Put(end, is_witness ? column.values.OfPath(nodes_) : length());
    return true;
  }
  levels_->Begin(start);
  // One end more, since the start may not count.
  size_t left = SaturatingAdd(question_.most, 1);
  for (Ids level; left > 0 && !(level = levels_->NextLevel()).empty(); left -= level.size()) {
    level = level.first(std::min(level.size(), left));
    const Id plain = is_witness ? kNoId : length();
    for (const Id node : level) {
      if (node == dropped) continue;
      nodes_.clear();
      if (is_witness && IsKept(node)) levels_->AppendWalkTo(node, nodes_);
      Put(node, nodes_.empty() ? plain : column.values.OfPath(nodes_));
    }
  }
  answers_->complete &= left > 0;
  return true;
}

bool Summaries::ByBestWalks(Column& column, Vertex root) {
  if (ByLevels(column)) return true;
  Searches& searches = *column.search;
  // Without a value for zero steps, the start has its row already, and may have its value last.
  if (!searches.in_product.measure().has_zero_steps()) question_.most = SIZE_MAX;
  if (solved_.first != &searches) solved_ = {&searches, Solve(searches, root)};
  if (solved_.second == Solver::kNone) return false;
  if (solved_.second == Solver::kTable && searches.in_table) {
    PutBestWalks(column, *searches.in_table);
  } else {
    PutBestWalks(column, searches.in_product);
  }
  return true;
}

bool Summaries::ByBestRestrictedPaths(Column& column, Vertex root) {
  const bool witness = column.values.is_witness();
  const Goal goal = witness ? Goal::kWitness : Goal::kLeastCost;
  BestFirst& search = column.search->in_product;
  if (!branch_and_bound_.Run(search, root, question_.end, SIZE_MAX, goal)) return false;
  const Ids ends = branch_and_bound_.ends();
  for (size_t position = 0; position < ends.size(); ++position) {
    const auto& [cost, nodes] = branch_and_bound_.best(position);
    Put(ends[position], witness ? column.values.OfPath(nodes) : column.values.OfNumber(search.measure().ValueOf(cost)));
  }
  return true;
}

void Summaries::ByRegion(Column& column) {
  const Budget& budget = product_.budget();
  const bool restricted = question_.restricted;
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
