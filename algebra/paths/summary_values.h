#pragma once

#include <map>
#include <vector>

#include "algebra/hash_table.h"
#include "algebra/paths/semiring.h"
#include "algebra/paths/steps.h"

namespace tarski::paths {

/// Turns what the searches find for one summary into ids: numbers, witness paths and deferred errors.
class SummaryValues {
 public:
  SummaryValues(Steps& steps, const Summary& summary, Direction direction);

  /// Whether the summary is the path itself.
  bool is_witness() const;

  Id OfNumber(double number);
  /// From the nodes in the order of the search.
  Id OfPath(Ids nodes);
  Id OfTally(const Tally& tally, const std::vector<Crumb>& crumbs);

 private:
  Id OfFault(const Fault& fault);
  std::string Name() const;
  std::string DescribeWeight(const Fault& fault);

  Steps& steps_;
  Values& values_;
  const Summary& summary_;
  Direction direction_;
  /// The shared dictionary takes a lock, and most numbers come many times, often in a row.
  HashMap<double, Id> numbers_;
  std::pair<double, Id> last_number_{0, kNoId};
  std::map<Fault, Id> faults_;
  Id overflow_ = kNoId;
};

}  // namespace tarski::paths
