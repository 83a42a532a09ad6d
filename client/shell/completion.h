#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "client/shell/scanner.h"

namespace tarski::shell {

/// What may replace the last `typed` bytes before the cursor.
struct Completions {
  size_t typed = 0;
  std::vector<std::string> words;  ///< Sorted and distinct.
};

/// Completes the end of a script with a keyword or a name. `names` is called only if one may stand there.
Completions CompleteScript(std::string_view script, Language language,
                           const std::function<std::vector<std::string>()>& names);

/// Those of `words` that begin with `typed`.
Completions CompleteWord(std::string_view typed, std::vector<std::string> words);

}  // namespace tarski::shell
