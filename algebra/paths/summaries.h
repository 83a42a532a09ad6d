#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "algebra/paths/branch_and_bound.h"
#include "algebra/paths/path_search.h"
#include "algebra/paths/summary_values.h"

namespace tarski::paths {

/// What a search with a summary or a restriction is asked, once all its labels are known.
struct Question {
  Id start = kNoId;
  Binding binding = 0;
  Id end = kNoId;  ///< Or any.
  size_t most = SIZE_MAX;
  uint64_t depth = Regex::kUnlimited;  ///< No path that counts is longer.
};

/// Chooses the algorithm for each summary, and lines their results up by end.
class Summaries {
 public:
  Summaries(const PathQuery& query, Direction direction, Product& product, Product& deterministic);

  /// Appends the ends and their summaries to `answers`, and leaves its labels alone.
  void Run(const Question& question, PathSearch::Answers& answers);
  /// Call it when the products forget.
  void Forget();

 private:
  struct Column {
    const Summary& summary;
    SummaryValues values;
    BestFirst* search = nullptr;  ///< Where the summary has a measure.
  };

  BestFirst& SearchFor(Measure measure);
  bool ByBestWalks(Column& column, Vertex root);
  bool ByBestRestrictedPaths(Column& column, Vertex root);
  void ByRegion(Column& column);
  std::vector<Number> Weigh(const Region& region, const Summary& summary);
  void Put(Id end, Id value);

  const PathQuery& query_;
  Product& product_;
  Product& deterministic_;
  std::deque<BestFirst> searches_;
  std::vector<Column> columns_;
  BranchAndBound branch_and_bound_;

  Question question_;
  IdIndex rows_;
  std::vector<Id>* cells_ = nullptr;  ///< The column that is being filled, from `first_row_` on.
  size_t first_row_ = 0;
  std::optional<Region> region_;
  std::optional<Region> deterministic_region_;
  std::vector<Id> nodes_;
};

}  // namespace tarski::paths
