#pragma once

#include "algebra/kernels/paged.h"
#include "algebra/kernels/visited.h"

namespace tarski::kernels {

/// With fewer ids than this, a frontier is never wide.
inline constexpr size_t kLeastWideFrontier = 256;

/// Adds to `target` the right values of a frontier, working on whole bitsets and on all threads, and returns about how
/// much work that was. Does nothing and returns 0 if the frontier has too few pairs for that to pay.
///
/// `sources` is null, or a set that holds the frontier and otherwise only ids whose right values may be added as well.
/// Then a step that covers much of the relation changes direction (Beamer, Asanović and Patterson): each value not yet
/// in `target` looks for one predecessor in `sources`.
uint64_t WideStep(const Paged& step, Ids frontier, Marks* sources, Visited& target);

}  // namespace tarski::kernels
