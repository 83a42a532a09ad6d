#include "translator/script.h"

#include <algorithm>

namespace tarski {

bool Writes(const syntax::Script& script) {
  return std::any_of(script.statements.begin(), script.statements.end(), [](const syntax::Statement& statement) {
    if (statement.explain != syntax::Statement::Explain::kNo) return false;
    if (const auto* definition = std::get_if<syntax::Definition>(&statement.body)) return definition->is_view;
    return !std::holds_alternative<syntax::Query>(statement.body);
  });
}

void RunScript(const syntax::Script& script, const Parameters& /*parameters*/, const Environment& /*environment*/) {
  if (!script.statements.empty()) throw Error(ErrorCode::kInternal, "TQL statements cannot be run yet");
}

}  // namespace tarski
