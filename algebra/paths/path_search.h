#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "algebra/paths/path_query.h"
#include "algebra/relation.h"

namespace tarski {

/// One thread's searches for one path query. It keeps its automaton, indexes and scratch space between calls, except
/// for what it read from a `changing` operand.
class PathSearch {
 public:
  /// Answers by column, all of one length. Each (end, labels) occurs once for a start.
  struct Answers {
    std::vector<Id> ends;
    std::vector<std::vector<Id>> labels;
    /// kNoId for the min or max of zero steps. A summary that is unbounded, or that meets a link without exactly one
    /// numeric weight, or that overflows, is an id from Values::Defer.
    std::vector<std::vector<Id>> summaries;
    /// False where the search may have stopped at `most`.
    bool complete = true;
  };

  virtual ~PathSearch() = default;

  /// Replaces `answers` by those from `start`. `end` and each of `labels` is a known value, or kNoId. A free label that
  /// a path never met ranges over the values that its attributes have on the links of the steps that mention it.
  /// The search may stop once it has `most` answers.
  virtual void Run(Id start, Id end, Ids labels, size_t most, Answers& answers) = 0;

  /// The number of answers, for a caller that reads none of them.
  virtual uint64_t Count(Id start, Id end, Ids labels) = 0;

  /// Reports each edge, in its stored direction, that lies on a path from `start` to one of `ends` with these labels,
  /// all known. An edge may be reported more than once.
  virtual void Trace(Id start, Ids ends, Ids labels,
                     const std::function<void(Id from, const std::string& edge, Id to)>& report) = 0;
};

/// Whether a summary of the query is a path, which costs as much as it is long.
bool HasWitness(const PathQuery& query);
/// Whether a search between two known ends goes from both, and so sees far less of the graph than one for all ends.
bool MeetsInTheMiddle(const PathQuery& query);

/// With kInverse the search starts at the path's last node; shortest() still lists the nodes first to last.
/// `query` must outlive the search.
std::unique_ptr<PathSearch> OpenPathSearch(const Context& context, const PathQuery& query,
                                           std::vector<RelationPtr> operands, Direction direction);

}  // namespace tarski
