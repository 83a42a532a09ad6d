#pragma once

#include <memory>

#include "algebra/database.h"

namespace tarski {

namespace v1 {
class GraphPart;
}

/// A whole database as parts that a Loader turns into the same database: every Relation, every View, the members of
/// each class, the values of each attribute of nodes, then each edge, its bare pairs before its stored links. Names
/// and rows come in value order, and parallel links in the order of their ids, so a load of the parts gives them again.
class Exporter {
 public:
  explicit Exporter(std::shared_ptr<const Snapshot> snapshot);
  ~Exporter();
  Exporter(const Exporter&) = delete;
  Exporter& operator=(const Exporter&) = delete;

  /// Fills in the next part, of about 1 MiB unless one row is larger. False at the end. It checks the current budget.
  bool Next(v1::GraphPart& part);

 private:
  class Walk;
  std::unique_ptr<Walk> walk_;
};

}  // namespace tarski
