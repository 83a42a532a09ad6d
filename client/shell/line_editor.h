#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "client/shell/completion.h"

namespace tarski::shell {

/// A prompt on the terminal with libedit's editing keys, a history and completion.
class LineEditor {
 public:
  enum class Outcome { kLine, kInterrupted, kEnd };
  /// Is given the line up to the cursor.
  using Complete = std::function<Completions(std::string_view line)>;

  /// With an empty `history_file` the history lasts as long as this object.
  LineEditor(std::string history_file, Complete complete);
  ~LineEditor();
  LineEditor(const LineEditor&) = delete;
  LineEditor& operator=(const LineEditor&) = delete;

  /// Sets `line`, without its line break.
  Outcome Read(const std::string& prompt, std::string& line);
  /// Adds to the history, and at once to its file, keeping what other shells have added there.
  void Remember(const std::string& entry);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace tarski::shell
