#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "client/shell/completion.h"
#include "client/tool/script_runner.h"

namespace tarski::shell {

/// Gathers lines into scripts and backslash commands, runs them, and keeps what lasts from one to the next.
class Interpreter {
 public:
  /// Errors cite `file` and its lines, if it is not empty.
  Interpreter(Session& session, ScriptOptions options, std::string file);

  /// Takes a line. True if it completes an entry, which Run should then run.
  bool Add(std::string_view line);
  /// Runs what was gathered, complete or not. Throws what went wrong, and is then ready for the next entry.
  void Run();
  void Discard() { pending_.clear(); }

  /// What was gathered, on one line if that means the same.
  std::string Entry() const;
  std::string Prompt() const;
  Completions Complete(std::string_view line);
  bool is_gathering() const { return !pending_.empty(); }
  bool is_done() const { return done_; }
  Language language() const { return language_; }
  void set_language(Language language) { language_ = language; }

 private:
  struct Directive {
    std::string_view name;
    std::string_view argument;
    std::string_view summary;
    void (*run)(Interpreter& self, const std::string& argument);
  };
  static std::span<const Directive> Directives();

  void RunDirective(std::string_view line);
  void RunScript(ScriptText script);
  void RunFile(const std::string& path);
  void Help(const std::string& topic) const;
  void SetParameter(const std::string& assignment);
  void Forget(const std::string& name);
  std::vector<std::string> Names();

  Session& session_;
  ScriptOptions options_;
  std::string file_;
  Language language_ = Language::kTql;
  bool done_ = false;

  std::string pending_;
  std::string set_aside_;  ///< An unfinished statement, while `pending_` is a command typed in the middle of it.
  size_t lines_read_ = 0;
  size_t lines_before_ = 0;  ///< Before `pending_`.

  std::map<std::string, std::string> parameters_;
  std::vector<Definition> definitions_;
  std::string algebra_session_;
  std::vector<std::string> algebra_names_;
};

}  // namespace tarski::shell
