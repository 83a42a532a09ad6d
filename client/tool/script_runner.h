#pragma once

#include <map>
#include <string>

#include "client/output/result_writer.h"
#include "client/tool/session.h"

namespace tarski {

/// How a script is run and its results are shown.
struct ScriptOptions {
  OutputOptions output;
  bool timing = false;
  /// Such as "5s" or "200ms"; empty for none.
  std::string timeout;
  bool read_only = false;
  bool dry_run = false;

  /// Binds --format, --exact, --timing, --timeout, --read-only and --dry-run.
  void Declare(Options& options);
};

struct ScriptText {
  std::string text;
  /// The file that errors name, if any.
  std::string file;
  /// The lines of the file that precede the text.
  size_t lines_before = 0;
  /// Statements that are sent ahead of the text, and that its lines and columns do not count.
  std::string preamble;
};

/// Each runs a script, with results on standard output and what it changed on standard error. Ctrl-C cancels it. A
/// failure is thrown ready for Report, with its line, column and caret. `parameters` are TQL literals by name.
void RunQuery(Session& session, const ScriptText& script, const ScriptOptions& options,
              const std::map<std::string, std::string>& parameters = {});
/// `state`, if given, carries the assignments from one script to the next.
void RunAlgebra(Session& session, const ScriptText& script, const ScriptOptions& options, std::string* state = nullptr);

}  // namespace tarski
