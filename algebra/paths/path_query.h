#pragma once

#include <optional>
#include <string>
#include <vector>

#include "algebra/value.h"

namespace tarski {

/// The position of a relation among the operands of a path search.
using Operand = uint32_t;

/// `{name: term}` on a step: the link has this constant, this label variable's value, or with neither any value.
struct LabelTest {
  Operand attribute = 0;
  std::optional<Value> constant;
  std::optional<uint32_t> variable;
};

/// One relation along a path. Steps with the same name are the same relation, and their links the same links.
struct PathStep {
  std::string name;
  bool inverse = false;
  bool is_class = false;  ///< A test on the node: it has no length, no link and no weight.
  bool is_edge = true;    ///< A stored or defined edge, which RETURN GRAPH shows.
  Operand pairs = 0;      ///< Forward, also where the step is inverse.
  /// From the stored links to their ends, as in CatalogEntry: a pair without any is one link with no attributes.
  Operand link_sources = 0;
  Operand link_targets = 0;
  std::vector<LabelTest> labels;
};

/// A regular expression over steps. An alternative of nothing matches no path; a sequence of nothing is zero steps.
struct PathPattern {
  enum class Kind { kStep, kSequence, kAlternative, kRepeat };

  Kind kind = Kind::kStep;
  PathStep step;
  std::vector<PathPattern> parts;
  uint64_t least = 0;
  std::optional<uint64_t> most;
};

enum class Restriction { kWalk, kAcyclic, kSimple, kTrail };

enum class SummaryKind {
  kMinLength,
  kMaxLength,
  kMinSum,
  kMaxSum,
  kMaxMin,
  kMinMax,
  kMaxProduct,
  kSumProduct,
  kCount,
  kShortest,          ///< shortest()
  kShortestWeighted,  ///< shortest(a)
};

struct Summary {
  SummaryKind kind = SummaryKind::kMinLength;
  std::string weight_name;  ///< Empty where the summary reads no attribute.
  Operand weight = 0;
};

/// An edge of a pattern that a binary relation cannot stand for.
struct PathQuery {
  PathPattern pattern;
  Restriction restriction = Restriction::kWalk;
  uint32_t label_count = 0;
  std::vector<Summary> summaries;
  /// The ends that the caller will keep. No path is spelled out for the others, whose witness is then kNoId.
  std::optional<Operand> kept_ends;
};

}  // namespace tarski
