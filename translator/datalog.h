#pragma once

#include <string>
#include <vector>

#include "translator/script.h"

namespace tarski {

/// The lines of EXPLAIN DATALOG. `definitions` are all that are in force, views included; the query has passed binding.
std::vector<std::string> ExplainDatalog(const syntax::Query& query,
                                        const std::vector<const syntax::Definition*>& definitions,
                                        const Parameters& parameters, const Context& context);

}  // namespace tarski
