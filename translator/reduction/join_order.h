#pragma once

#include <vector>

#include "translator/reduction/shrinking.h"

namespace tarski {

/// One way to add nodes to the combined node. Whatever then has all its nodes is applied without a move.
struct Move {
  enum class Kind {
    kScan,    ///< `tag` takes the left values of `source`.
    kExtend,  ///< `tag` follows its edges from the combined node.
    kSearch,  ///< The path at `index`, from its end `tag`.
    kChoose,  ///< The choice at `index`.
  };

  Kind kind = Kind::kScan;
  Tag tag = 0;
  size_t index = 0;
  ExpressionPtr source;
  double growth = 1;   ///< The expected matches after it, for each before it.
  double work = 1;     ///< For each oid.
  double values = 1;   ///< The most distinct values that the new node can take.
  bool listed = true;  ///< Something reads the new node.
  double oids = 1;     ///< After it, and after all that it lets apply; at least 1.
};

struct JoinOrder {
  std::vector<Move> moves;
  double cost = 0;
  double matches = 1;
};

/// The cheapest order that a beam search finds. It may add edges that the graph implies.
JoinOrder OrderJoins(Shrinking& state);

/// What it costs to get one row of the relation for a value that has about `fanout` in it.
double RowCost(const Expression& relation, double fanout);

}  // namespace tarski
