#pragma once

#include <algorithm>
#include <numeric>

#include "tests/paths/small_graph.h"

namespace tarski::paths {

struct TestPath {
  std::vector<Id> nodes;
  std::vector<const TestLink*> links;
};

/// Every path from `path`'s end of up to `steps` more links, each taken either way, that keeps to the restriction.
inline void ListPaths(const TestGraph& graph, Restriction restriction, size_t steps, TestPath& path,
                      std::vector<TestPath>& paths) {
  paths.push_back(path);
  const Id at = path.nodes.back();
  if (steps == 0 || (restriction == Restriction::kSimple && !path.links.empty() && at == path.nodes.front())) return;
  for (const TestLink& link : graph.links) {
    if (link.source != at && link.target != at) continue;
    const Id to = link.source == at ? link.target : link.source;
    const bool met = std::count(path.nodes.begin(), path.nodes.end(), to) > 0;
    if (restriction == Restriction::kAcyclic && met) continue;
    if (restriction == Restriction::kSimple && met && to != path.nodes.front()) continue;
    if (restriction == Restriction::kTrail && std::count(path.links.begin(), path.links.end(), &link) > 0) continue;
    path.nodes.push_back(to);
    path.links.push_back(&link);
    ListPaths(graph, restriction, steps - 1, path, paths);
    path.nodes.pop_back();
    path.links.pop_back();
  }
}

/// Matches a pattern against one path, with sets of positions along it as bits.
struct Matcher {
  bool Takes(const PathStep& step, size_t at) const {
    const TestLink& link = *path.links[at];
    const auto has = [&](const LabelTest& test) {
      if (!test.constant && !test.variable) return !link.tags.empty();
      const Id tag = test.variable ? labels[*test.variable] : static_cast<Id>(test.constant->integer());
      return std::count(link.tags.begin(), link.tags.end(), tag) > 0;
    };
    return step.pairs == static_cast<Operand>(3 * link.edge) &&
           (step.inverse ? link.target : link.source) == path.nodes[at] &&
           std::all_of(step.labels.begin(), step.labels.end(), has);
  }

  uint32_t After(const PathPattern& pattern, uint32_t from) const {
    uint32_t to = 0;
    if (from == 0) return to;
    switch (pattern.kind) {
      case PathPattern::Kind::kStep:
        for (size_t at = 0; at < path.nodes.size(); ++at) {
          if ((from >> at & 1) == 0) continue;
          if (pattern.step.is_class && graph.open.contains(path.nodes[at])) to |= 1U << at;
          if (!pattern.step.is_class && at < path.links.size() && Takes(pattern.step, at)) to |= 2U << at;
        }
        break;
      case PathPattern::Kind::kSequence:
        to = from;
        for (const PathPattern& part : pattern.parts) to = After(part, to);
        break;
      case PathPattern::Kind::kAlternative:
        for (const PathPattern& part : pattern.parts) to |= After(part, from);
        break;
      case PathPattern::Kind::kRepeat:
        for (uint64_t round = 0; round <= pattern.most.value_or(UINT64_MAX); ++round) {
          if (round > pattern.least && (from & ~to) == 0) break;
          if (round >= pattern.least) to |= from;
          from = After(pattern.parts.front(), from);
        }
        break;
    }
    return to;
  }

  bool Matches(const PathPattern& pattern) const { return (After(pattern, 1) >> path.links.size() & 1) != 0; }

  const TestGraph& graph;
  const TestPath& path;
  const std::vector<Id>& labels;
};

inline bool HasWeights(const TestPath& path) {
  return std::all_of(path.links.begin(), path.links.end(),
                     [](const TestLink* link) { return link->weights.size() == 1 && link->weights[0].is_number(); });
}

/// What one path gives a summary, or for a witness its cost. Nothing for the minimum or maximum of zero steps.
inline std::optional<double> ValueOfPath(const Summary& summary, const TestPath& path) {
  if (summary.kind == SummaryKind::kCount) return 1;
  if (summary.weight_name.empty()) return path.links.size();
  std::vector<double> weights;
  weights.reserve(path.links.size());
  for (const TestLink* link : path.links) weights.push_back(link->weights[0].number());
  switch (summary.kind) {
    case SummaryKind::kMaxMin:
      return weights.empty() ? std::nullopt : std::optional(*std::min_element(weights.begin(), weights.end()));
    case SummaryKind::kMinMax:
      return weights.empty() ? std::nullopt : std::optional(*std::max_element(weights.begin(), weights.end()));
    case SummaryKind::kMaxProduct:
    case SummaryKind::kSumProduct:
      return std::accumulate(weights.begin(), weights.end(), 1.0, std::multiplies<>());
    default:
      return std::accumulate(weights.begin(), weights.end(), 0.0);
  }
}

inline std::optional<double> ValueOfPaths(const Summary& summary, const std::vector<const TestPath*>& paths) {
  std::vector<double> values;
  for (const TestPath* path : paths) {
    if (const std::optional<double> value = ValueOfPath(summary, *path)) values.push_back(*value);
  }
  if (values.empty()) return std::nullopt;
  switch (summary.kind) {
    case SummaryKind::kCount:
    case SummaryKind::kSumProduct:
      return std::accumulate(values.begin(), values.end(), 0.0);
    case SummaryKind::kMaxLength:
    case SummaryKind::kMaxSum:
    case SummaryKind::kMaxMin:
    case SummaryKind::kMaxProduct:
      return *std::max_element(values.begin(), values.end());
    default:
      return *std::min_element(values.begin(), values.end());
  }
}

/// The values that a label variable ranges over where no path binds it.
inline void AddDomain(const TestGraph& graph, const PathPattern& pattern, uint32_t variable, std::set<Id>& domain) {
  for (const PathPattern& part : pattern.parts) AddDomain(graph, part, variable, domain);
  for (const LabelTest& test : pattern.step.labels) {
    for (const TestLink& link : graph.links) {
      if (test.variable == variable && pattern.step.pairs == static_cast<Operand>(3 * link.edge)) {
        domain.insert(link.tags.begin(), link.tags.end());
      }
    }
  }
}

}  // namespace tarski::paths
