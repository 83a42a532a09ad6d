#pragma once

#include <vector>

#include "algebra/paths/steps.h"

/// Ways to search a path with a count such as {1000000} that take no automaton state for each round.
namespace tarski::paths {

/// Where the walks from `start` end, each as Pack(binding, node), ascending. Each part of the pattern maps a set of
/// those to the next, and a repeat skips ahead as soon as its sets recur.
std::vector<uint64_t> ReachBySets(Steps& steps, Id start, Binding binding);

/// A number of steps that no restricted path from `start` exceeds: it would run out of nodes, or of links.
uint64_t LongestRestrictedPath(Steps& steps, Id start, Binding binding, Restriction restriction);

}  // namespace tarski::paths
