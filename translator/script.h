#pragma once

#include <map>
#include <string>

#include "algebra/context.h"
#include "algebra/results.h"
#include "translator/syntax.h"

namespace tarski {

using Parameters = std::map<std::string, Value, std::less<>>;

/// Where a script runs.
struct Environment {
  const Snapshot& snapshot;
  /// The same object as `snapshot` for a script that writes, else null. The caller commits or abandons it.
  Transaction* transaction = nullptr;
  Budget& budget;
  Workers* workers = nullptr;
  ResultSink& sink;
};

/// Whether the script needs a transaction.
bool Writes(const syntax::Script& script);

/// Translates and runs each statement in turn. Throws Error.
void RunScript(const syntax::Script& script, const Parameters& parameters, const Environment& environment);

}  // namespace tarski
