#pragma once

#include <string>
#include <vector>

#include "algebra/expressions.h"

namespace tarski {

/// A link of a labelled definition carries its labels: its serial is this plus the id of the tuple
/// [name, value, name, value, ...], so it has a meaning within one statement only.
inline constexpr uint64_t kDefinedLink = uint64_t{1} << 63;

/// Appends the values of the label, if `id` is such a link.
void AppendLabel(Values& values, Id id, std::string_view label, std::vector<Id>& out);

/// From each link of a labelled definition to one of its ends, given the inverse of that.
ExpressionPtr DefinedEnd(Expressions& expressions, const std::string& edge, Direction end, const ExpressionPtr& links);
/// From each link to the values of one label. `sources` is the DefinedEnd of the sources.
ExpressionPtr DefinedLabel(Expressions& expressions, const std::string& label, const ExpressionPtr& sources);

}  // namespace tarski
