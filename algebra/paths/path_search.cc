#include "algebra/paths/path_search.h"

#include <algorithm>

#include "algebra/paths/backtracking.h"
#include "algebra/paths/long_repeats.h"
#include "algebra/paths/plain_walks.h"
#include "algebra/paths/reach.h"
#include "algebra/paths/repeated_step.h"
#include "algebra/paths/summaries.h"

namespace tarski {
namespace paths {
namespace {

/// Labels and counts multiply the product, so what earlier searches left is dropped beyond this many vertices.
constexpr size_t kKeptVertices = size_t{1} << 22;

bool TellsLinksApart(const PathQuery& query) {
  return query.restriction == Restriction::kTrail ||
         std::any_of(query.summaries.begin(), query.summaries.end(), [](const Summary& summary) {
           return summary.kind == SummaryKind::kCount || !summary.weight_name.empty();
         });
}

class Search final : public PathSearch {
 public:
  Search(const Context& context, const PathQuery& query, const std::vector<RelationPtr>& operands, Direction direction)
      : query_(query),
        restricted_(query.restriction != Restriction::kWalk),
        changing_(std::any_of(operands.begin(), operands.end(),
                              [](const RelationPtr& operand) { return operand->traits().changing; })),
        shares_ends_(!restricted_ && !changing_ && !HasWitness(query)),
        repeated_(RepeatedStep::Of(query.pattern)),
        regex_(query.pattern, direction),
        automaton_(regex_),
        steps_(context, regex_, operands, TellsLinksApart(query)),
        product_(automaton_, steps_, /*deterministic=*/false),
        deterministic_(automaton_, steps_, /*deterministic=*/true),
        reach_(product_),
        cycles_(steps_),
        summaries_(query, direction, product_, deterministic_) {}

  void Run(Id start, Id end, Ids labels, size_t most, Answers& answers) override {
    const Binding binding = Begin(labels);
    Clear(answers);
    if (most == 0) return;
    if (end != kNoId && shares_ends_ && !summaries_.PrefersSingleEnds(start) && AskedOften(start, binding)) {
      Select(end, answers);
    } else {
      Answer({start, binding, end, most}, answers);
    }
  }

  uint64_t Count(Id start, Id end, Ids labels) override {
    if (end == kNoId && query_.summaries.empty() && Walks() != nullptr && MeetsNoCycle(start))
      return walks_->Count(start);
    Run(start, end, labels, SIZE_MAX, counted_);
    return counted_.ends.size();
  }

  void Trace(Id start, Ids ends, Ids labels,
             const std::function<void(Id from, const std::string& edge, Id to)>& report) override {
    const Binding binding = Begin(labels);
    wanted_.Clear();
    for (const Id end : ends) wanted_.Insert(end);
    const uint64_t depth = LimitDepth(start, binding);
    Product& product = restricted_ ? deterministic_ : product_;
    const Region region =
        ExploreRegion(product, product.Root(start, binding), depth, [&](Id end) { return wanted_.Find(end) != kNone; });
    if (region.empty()) return;
    const std::vector<bool> used = restricted_
                                       ? ArcsOnRestrictedPaths(region, regex_, query_.restriction, product.budget())
                                       : std::vector<bool>(region.arcs.size(), true);
    for (Vertex vertex = 0; vertex < region.size(); ++vertex) {
      product.budget().Check();
      for (const Arc& arc : region.ArcsOf(vertex)) {
        const Letter& letter = steps_.letter(arc.letter);
        if (!letter.step->is_edge || !used[region.IndexOf(arc)]) continue;
        const Id near = region.nodes[vertex];
        const Id far = region.nodes[arc.to];
        report(letter.inverse ? far : near, letter.step->name, letter.inverse ? near : far);
      }
    }
  }

 private:
  Binding Begin(Ids labels) {
    const bool multiplied = query_.label_count > 0 || regex_.has_long_repeats();
    if (changing_ ||
        (multiplied && product_.size() + deterministic_.size() + steps_.bindings().size() > kKeptVertices)) {
      steps_.Forget();
      ForgetProducts();
      asked_ = {};
    }
    return steps_.bindings().Intern(labels);
  }

  void ForgetProducts() {
    product_.Forget();
    deterministic_.Forget();
    reach_.Forget();
    summaries_.Forget();
  }

  void Clear(Answers& answers) const {
    answers.ends.clear();
    answers.complete = true;
    answers.labels.resize(query_.label_count);
    answers.summaries.resize(query_.summaries.size());
    for (std::vector<Id>& column : answers.labels) column.clear();
    for (std::vector<Id>& column : answers.summaries) column.clear();
  }

  /// Gives the answers that have no labels yet those of `binding`.
  void Label(Binding binding, Answers& answers) {
    const Ids values = steps_.bindings()[binding];
    for (size_t label = 0; label < values.size(); ++label)
      answers.labels[label].resize(answers.ends.size(), values[label]);
  }

  /// Whether every walk from `start` keeps to the restriction. Without a repeat, the search is shorter than this test.
  bool MeetsNoCycle(Id start) {
    return !changing_ && (regex_.has_open_repeats() || regex_.has_long_repeats()) && !cycles_.ReachesCycle(start);
  }

  /// For a restricted path: the pairs of the unrestricted one, if the kernels of relations can give them.
  Cursor* Walks() {
    if (!restricted_ || changing_ || query_.label_count > 0) return nullptr;
    if (walks_ == nullptr) {
      walk_pairs_ = PairsOfWalks(steps_);
      if (walk_pairs_ != nullptr) walks_ = walk_pairs_->Open();
    }
    return walks_.get();
  }

  void AnswerByWalks(const Question& question, bool drops_start, Answers& answers) {
    if (drops_start && question.end == question.start) return;
    size_t most = question.most;
    // The start comes once for each choice of labels.
    if (drops_start) most = steps_.bindings().complete(question.binding) ? SaturatingAdd(most, 1) : SIZE_MAX;
    const auto report = [&](Binding binding, Ids ends) {
      const auto start = drops_start ? std::find(ends.begin(), ends.end(), question.start) : ends.end();
      answers.ends.insert(answers.ends.end(), ends.begin(), start);
      if (start != ends.end()) answers.ends.insert(answers.ends.end(), start + 1, ends.end());
      Label(binding, answers);
    };
    if (Walks() == nullptr) {
      reach_.Run(question.start, question.binding, question.end, most, report);
    } else if (question.end == kNoId) {
      report(question.binding, most == SIZE_MAX ? walks_->Row(question.start) : walks_->RowUpTo(question.start, most));
    } else if (walks_->Contains(question.start, question.end)) {
      report(question.binding, {&question.end, 1});
    }
    answers.complete = answers.ends.size() < question.most;
  }

  void Answer(Question question, Answers& answers) {
    const Restriction restriction = query_.restriction;
    const bool only_ends = query_.summaries.empty();
    if (only_ends && (!restricted_ || (repeated_ && repeated_->SettlesPairs(restriction)))) {
      return AnswerByWalks(question, repeated_ && repeated_->DropsLoops(restriction), answers);
    }
    if (only_ends && repeated_) {  // A trail: only the way back to the start can take a link twice.
      AnswerByWalks(question, /*drops_start=*/true, answers);
      if (question.end != kNoId && question.end != question.start) return;
      question.end = question.start;
    }
    // Looking for a cycle may go through more of the graph than a search that can stop early.
    const bool stops_early = only_ends && (question.end != kNoId || question.most != SIZE_MAX);
    question.restricted = restricted_ && (stops_early || !MeetsNoCycle(question.start));
    if (only_ends && !question.restricted) return AnswerByWalks(question, /*drops_start=*/false, answers);
    // Each choice of labels has paths of its own. The plain search tells which choices have any.
    choices_.Clear();
    if (steps_.bindings().complete(question.binding)) {
      choices_.Insert(question.binding);
    } else {
      reach_.Run(question.start, question.binding, question.end, SIZE_MAX,
                 [&](Binding binding, Ids) { choices_.Insert(binding); });
    }
    for (const Binding binding : choices_.ids()) {
      if (answers.ends.size() >= question.most) {
        answers.complete = false;
        break;
      }
      question.binding = binding;
      question.depth = LimitDepth(question.start, binding);
      summaries_.Run(question, answers);
      Label(binding, answers);
    }
  }

  /// Keeps a restricted search from counting up to a bound that no path of this graph can reach.
  uint64_t LimitDepth(Id start, Binding binding) {
    if (!restricted_ || !regex_.has_long_repeats()) return Regex::kUnlimited;
    const uint64_t depth = LongestRestrictedPath(steps_, start, binding, query_.restriction);
    if (depth > horizon_) {
      horizon_ = depth;
      ForgetProducts();
      product_.set_horizon(depth);
      deterministic_.set_horizon(depth);
    }
    return depth;
  }

  /// Whether one start keeps coming with different ends. If so, `all_` has its answers for every end.
  bool AskedOften(Id start, Binding binding) {
    constexpr uint64_t kOften = 3;
    if (asked_.start != start || asked_.binding != binding) asked_ = {start, binding};
    if (++asked_.times == kOften) {
      Clear(all_);
      Answer({start, binding}, all_);
      rows_by_end_.clear();
      for (uint32_t row = 0; row < all_.ends.size(); ++row) rows_by_end_.push_back(Pack(all_.ends[row], row));
      std::sort(rows_by_end_.begin(), rows_by_end_.end());
    }
    return asked_.times >= kOften;
  }

  void Select(Id end, Answers& answers) const {
    auto entry = std::lower_bound(rows_by_end_.begin(), rows_by_end_.end(), Pack(end, 0));
    for (; entry != rows_by_end_.end() && High(*entry) == end; ++entry) {
      const uint32_t row = Low(*entry);
      answers.ends.push_back(end);
      for (size_t i = 0; i < all_.labels.size(); ++i) answers.labels[i].push_back(all_.labels[i][row]);
      for (size_t i = 0; i < all_.summaries.size(); ++i) answers.summaries[i].push_back(all_.summaries[i][row]);
    }
  }

  const PathQuery& query_;
  bool restricted_;
  bool changing_;
  /// The search for all ends costs about as much as that for one, and its answers stay true.
  bool shares_ends_;
  std::optional<RepeatedStep> repeated_;
  Regex regex_;
  Automaton automaton_;
  Steps steps_;
  Product product_;
  Product deterministic_;
  Reach reach_;
  CycleFinder cycles_;
  Summaries summaries_;
  RelationPtr walk_pairs_;
  std::unique_ptr<Cursor> walks_;
  uint64_t horizon_ = 0;
  IdIndex choices_;
  IdIndex wanted_;

  struct Asked {
    Id start = kNoId;
    Binding binding = 0;
    uint64_t times = 0;
  } asked_;
  Answers all_;
  Answers counted_;
  std::vector<uint64_t> rows_by_end_;
};

}  // namespace
}  // namespace paths

bool HasWitness(const PathQuery& query) {
  return std::any_of(query.summaries.begin(), query.summaries.end(), [](const Summary& summary) {
    return summary.kind == SummaryKind::kShortest || summary.kind == SummaryKind::kShortestWeighted;
  });
}

bool MeetsInTheMiddle(const PathQuery& query) {
  return query.label_count == 0 && paths::RepeatedStep::Of(query.pattern) && !query.summaries.empty() &&
         std::ranges::all_of(query.summaries, paths::IsOfLengths);
}

std::unique_ptr<PathSearch> OpenPathSearch(const Context& context, const PathQuery& query,
                                           std::vector<RelationPtr> operands, Direction direction) {
  return std::make_unique<paths::Search>(context, query, operands, direction);
}

}  // namespace tarski
