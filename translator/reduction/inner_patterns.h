#pragma once

#include "translator/reduction/reduction.h"

/// Groups and choices that did not become edges. Their patterns are reduced in turn, starting from the outer nodes.
namespace tarski {

/// `repeats` says that oids far apart may have the same values for the group's outer nodes.
ExpressionPtr GroupOver(const Reducer& reducer, const ExpressionPtr& node, const GraphGroup& group, bool repeats,
                        double oids);

/// The nodes of the choice that are not in `bound` are added.
ExpressionPtr ChooseAmong(const Reducer& reducer, const ExpressionPtr& node, const Choice& choice, const TagSet& bound,
                          double oids);

}  // namespace tarski
