#pragma once

#include <array>

#include "translator/binding/scope.h"
#include "translator/reduction/reduction.h"

namespace tarski {

/// RETURN GRAPH: an oid for each edge that lies on some match, with its source, name and target under `columns`.
ExpressionPtr GraphRows(const Reducer& reducer, const Scope& match, const std::array<Tag, 3>& columns);

}  // namespace tarski
