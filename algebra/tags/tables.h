#pragma once

#include <memory>
#include <string>
#include <vector>

#include "algebra/changes.h"
#include "algebra/results.h"
#include "algebra/scalars/scalar.h"
#include "algebra/tags/stream.h"

/// The operators that run a combined node to its end. `input` may be null.
namespace tarski {

/// `emit`: gives the sink a result with a row for each oid.
ExpressionPtr Emit(Expressions& expressions, const ExpressionPtr& input, std::vector<std::string> columns,
                   const std::vector<ScalarPtr>& items, bool is_graph, ResultSink& sink);

/// Something that `keep` makes for each oid: an object of a class, or with ends a link of an edge.
struct Novelty {
  Tag tag = 0;
  std::string name;
  ScalarPtr source;
  ScalarPtr target;
};

/// What `keep` holds on to.
struct Keeping {
  TagSet tags;
  /// Objects come before the links that join them.
  std::vector<Novelty> novelties;
  /// If set, oids that agree in these tags share their novelties. Otherwise each match has its own.
  std::optional<std::vector<Tag>> keys;
  /// An oid is kept once for each match that it stands for.
  bool each_match = false;
  /// Receives the oids when the instruction runs.
  std::shared_ptr<Batch> table = std::make_shared<Batch>();
};

/// `keep`: lists the oids now, so that several expressions can read them.
ExpressionPtr Keep(Expressions& expressions, const ExpressionPtr& input, Keeping keeping, Changes& changes);

/// `kept`: the oids of a table that an earlier program kept.
ExpressionPtr Kept(Expressions& expressions, std::shared_ptr<const Batch> table);

/// `pairs`: for each oid and each item of `ends`, every value of the first scalar paired with every value of the
/// second.
ExpressionPtr Pairs(Expressions& expressions, const ExpressionPtr& input,
                    const std::vector<std::pair<ScalarPtr, ScalarPtr>>& ends);

/// `single`: the same relation, or an error if it gives a subject several values of the attribute.
ExpressionPtr Single(Expressions& expressions, const ExpressionPtr& relation, const std::string& attribute, Span span);

}  // namespace tarski
