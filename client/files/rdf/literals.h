#pragma once

#include <string>

#include "client/files/datum.h"
#include "client/files/rdf/triples.h"

namespace tarski {

/// A number, boolean or date where the datatype says so and the value fits, and else the text.
Datum ValueOfLiteral(const Term& literal);

/// The datatype that a value is written with unless its link names another. Empty for a string.
std::string UsualDatatype(const Datum& value);

}  // namespace tarski
