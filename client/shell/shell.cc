#include <unistd.h>

#include <cstdlib>
#include <iostream>
#include <iterator>
#include <utility>

#include "client/files/text/text_file.h"
#include "client/files/text/unicode.h"
#include "client/shell/interpreter.h"
#include "client/shell/line_editor.h"
#include "client/tool/quantity.h"

namespace tarski::shell {
namespace {

constexpr uint64_t kRowsOnTerminal = 100;
constexpr const char* kStandardInput = "standard input";

/// The next line, or all the rest if the input turns out not to be UTF-8. False at the end.
bool ReadPiece(bool first, std::string& text) {
  if (!std::getline(std::cin, text)) return false;
  if (!std::cin.eof()) text += '\n';
  if (!IsUtf8(text) || text.find('\0') != std::string::npos) {
    text.append(std::istreambuf_iterator<char>(std::cin), {});
    const TextFile rest = TextFile::FromBytes(kStandardInput, text);
    if (!rest.guess().empty()) Say(rest.name() + ": " + rest.guess());
    text = std::string(rest.text());
  } else if (constexpr std::string_view kMark = "\xEF\xBB\xBF"; first && text.starts_with(kMark)) {
    text.erase(0, kMark.size());
  }
  text = WithUnixLineEnds(text);
  return true;
}

/// Runs each statement as it arrives, and ends at the first error, since what follows may depend on it.
void RunPiped(Interpreter& interpreter) {
  std::string piece;
  for (bool first = true; !interpreter.is_done() && ReadPiece(first, piece); first = false) {
    for (std::string_view rest = piece; !rest.empty() && !interpreter.is_done();) {
      const std::string_view line = rest.substr(0, rest.find('\n'));
      if (interpreter.Add(line)) interpreter.Run();
      rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    }
  }
  if (!interpreter.is_done()) interpreter.Run();
}

void RunOnTerminal(Interpreter& interpreter, const std::string& history_file) {
  LineEditor editor(history_file, [&](std::string_view line) { return interpreter.Complete(line); });
  bool hinted = false;
  for (std::string line; !interpreter.is_done();) {
    const LineEditor::Outcome outcome = editor.Read(interpreter.Prompt(), line);
    if (outcome != LineEditor::Outcome::kLine) {
      if (interpreter.is_gathering()) editor.Remember(interpreter.Entry());
      if (outcome == LineEditor::Outcome::kEnd && !interpreter.is_gathering()) return;
      if (outcome == LineEditor::Outcome::kEnd) Say("the unfinished statement was not run");
      interpreter.Discard();
    } else if (interpreter.Add(line)) {
      editor.Remember(interpreter.Entry());
      try {
        interpreter.Run();
      } catch (const std::exception& failure) {
        Report(failure);
      }
    } else if (line.empty() && interpreter.is_gathering() && interpreter.language() == Language::kTql &&
               !std::exchange(hinted, true)) {
      Say("(a semicolon ends the statement, and Ctrl-C drops it)");
    }
  }
}

class ShellCommand : public Command {
 public:
  void Declare(Options& options) override {
    options_.Declare(options);
    options.Flag("--algebra", algebra_, "Start in the Tarski algebra");
    options.Option("--rows", "N", rows_, "Show at most N rows of a result; 0 shows all [100 on a terminal]");
    options.Option("--history", "FILE", history_, "Keep the history here; '' keeps none [~/.tarski_history]");
  }

  void Run(Session& session) override {
    const bool interactive = isatty(STDIN_FILENO) != 0;
    options_.output.max_rows = CountOf("--rows", rows_);
    if (rows_.empty() && interactive && isatty(STDOUT_FILENO) != 0) options_.output.max_rows = kRowsOnTerminal;
    MillisecondsOf("--timeout", options_.timeout);
    session.client();

    Interpreter interpreter(session, options_, interactive ? "" : kStandardInput);
    if (algebra_) interpreter.set_language(Language::kAlgebra);
    if (!interactive) return RunPiped(interpreter);
    Say("Tarski " TARSKI_VERSION " on " + session.target() + ". Type \\help for help, and Ctrl-D to leave.");
    const char* home = std::getenv("HOME");
    RunOnTerminal(interpreter, history_.value_or(home == nullptr ? "" : std::string(home) + "/.tarski_history"));
  }

 private:
  ScriptOptions options_;
  bool algebra_ = false;
  std::string rows_;
  std::optional<std::string> history_;
};

const Register<ShellCommand> kShell({"shell",
                                     "Type queries at a prompt, with history and completion",
                                     {"tarski shell --db my.db", "tarski shell --server 127.0.0.1:7411 --timing",
                                      "tarski shell --db my.db < statements.tql"}});

}  // namespace
}  // namespace tarski::shell
