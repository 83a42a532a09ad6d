#pragma once

#include <vector>

#include "algebra/adjacency.h"
#include "algebra/flat_rows.h"
#include "algebra/tags/batch.h"

namespace tarski {

/// Intersects the spokes of many oids at once, where all spokes are arrays and the rows of one are short.
class ShortRows {
 public:
  /// A spoke's arrays hold for one batch. At least one spoke is not negated.
  void SetSpoke(size_t index, Tag from, const Adjacency& rows, bool negated);

  /// The values that all spokes allow for `count` oids from `begin`, which is parent 0. Null if their rows are too
  /// long for this way.
  FlatRows* Intersect(const Batch& batch, size_t begin, size_t count);

 private:
  struct Arrays {
    Tag from = 0;
    const Adjacency* adjacency = nullptr;
    bool negated = false;
    std::vector<Ids> rows;
  };

  /// Looks up the spoke's rows, and returns how many values they hold.
  static size_t Gather(Arrays& spoke, const Batch& batch, size_t begin, size_t count);

  std::vector<Arrays> spokes_;
  FlatRows flat_;
  size_t refusals_ = 0;  ///< In a row.
  size_t pause_ = 0;     ///< Calls to refuse without looking, as their rows are likely to be long too.
};

}  // namespace tarski
