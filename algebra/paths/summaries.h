#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "algebra/paths/branch_and_bound.h"
#include "algebra/paths/level_search.h"
#include "algebra/paths/path_search.h"
#include "algebra/paths/repeated_step.h"
#include "algebra/paths/summary_values.h"
#include "algebra/paths/table_search.h"

namespace tarski::paths {

/// What a search with a summary or a restriction is asked, once all its labels are known.
struct Question {
  Id start = kNoId;
  Binding binding = 0;
  Id end = kNoId;  ///< Or any.
  size_t most = SIZE_MAX;
  uint64_t depth = Regex::kUnlimited;  ///< No path that counts is longer.
  bool restricted = false;             ///< False also where no walk from the start breaks the restriction.
};

/// Chooses the algorithm for each summary, and lines their results up by end.
class Summaries {
 public:
  Summaries(const PathQuery& query, Direction direction, Product& product, Product& deterministic);

  /// Appends the ends and their summaries to `answers`, and leaves its labels alone.
  void Run(const Question& question, PathSearch::Answers& answers);
  /// Call it when the products forget.
  void Forget();
  /// Whether to go on searching for each end of this start on its own is cheaper than to search for all.
  bool PrefersSingleEnds(Id start) const;

 private:
  /// The two ways to the best walks under one measure.
  struct Searches {
    BestFirst in_product;
    std::optional<TableSearch> in_table;  ///< Made once the other has visited enough to pay for it.
  };
  enum class Solver { kNone, kProduct, kTable };

  struct Column {
    const Summary& summary;
    SummaryValues values;
    Searches* search = nullptr;  ///< Where the summary has a measure.
  };

  Searches& SearchFor(Measure measure);
  Solver Solve(Searches& searches, Vertex root);
  template <typename Search>
  void PutBestWalks(Column& column, const Search& search);
  bool DropsStart(const Measure& measure) const;
  bool IsKept(Id end) const;
  bool ByLevels(Column& column);
  bool ByBestWalks(Column& column, Vertex root);
  bool ByBestRestrictedPaths(Column& column, Vertex root);
  void ByRegion(Column& column);
  std::vector<Number> Weigh(const Region& region, const Summary& summary);
  void Put(Id end, Id value);

  const PathQuery& query_;
  Product& product_;
  Product& deterministic_;
  std::optional<RepeatedStep> closure_;  ///< Where the path is a step that repeats without limit.
  std::optional<LevelSearch> levels_;    ///< Where it can give the shortest paths, and some summary is of those.
  uint64_t visits_before_table_ = UINT64_MAX;
  std::deque<Searches> searches_;
  std::vector<Column> columns_;
  BranchAndBound branch_and_bound_;

  Question question_;
  PathSearch::Answers* answers_ = nullptr;
  /// The last searches that ran for this question. Columns that share them must read the same walks.
  std::pair<const Searches*, Solver> solved_{nullptr, Solver::kNone};
  IdIndex rows_;                      ///< With one column, at most the start.
  std::vector<Id>* cells_ = nullptr;  ///< The column that is being filled, from `first_row_` on.
  size_t first_row_ = 0;
  std::optional<Region> region_;
  std::optional<Region> deterministic_region_;
  std::vector<Id> nodes_;
};

}  // namespace tarski::paths
