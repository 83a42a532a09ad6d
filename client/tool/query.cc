#include "client/files/input_error.h"
#include "client/files/text/text_file.h"
#include "client/files/text/unicode.h"
#include "client/tool/script_runner.h"

namespace tarski {
namespace {

/// A command whose script is its argument, or is in a file.
class ScriptCommand : public Command {
 public:
  void Declare(Options& options) override {
    options.Argument("TEXT", text_, "The script", Options::Need::kOptional);
    options.Option("-f,--file", "FILE", file_, "Read the script from a file; - is standard input");
    options.Option("--encoding", "NAME", encoding_, "The file's encoding [detected]");
    options_.Declare(options);
  }

 protected:
  ScriptText ReadScript() const {
    if (text_.empty() == file_.empty()) {
      throw CommandError(ExitStatus::kUsage, "give the script either as one argument, in quotes, or with -f FILE");
    }
    if (file_.empty()) return {text_, ""};
    const TextFile file = TextFile::Open(file_, encoding_);
    if (!file.guess().empty()) Say(file.name() + ": " + file.guess());
    return {WithUnixLineEnds(file.text()), file_ == "-" ? "" : file_};
  }

  const ScriptOptions& options() const { return options_; }

 private:
  std::string text_;
  std::string file_;
  std::string encoding_;
  ScriptOptions options_;
};

class QueryCommand : public ScriptCommand {
 public:
  void Declare(Options& options) override {
    ScriptCommand::Declare(options);
    options.Repeated("--param", "NAME=LITERAL", assignments_, "The value of $NAME, such as 42 or 'Tor' in its quotes");
  }

  void Run(Session& session) override {
    std::map<std::string, std::string> parameters;
    for (const std::string& assignment : assignments_) {
      const size_t start = assignment.starts_with('$') ? 1 : 0;
      const size_t equals = assignment.find('=');
      if (equals == std::string::npos || equals == start || !IsUtf8(assignment)) {
        throw CommandError(ExitStatus::kUsage, "--param takes NAME=LITERAL, not " + Cite(assignment));
      }
      const std::string name = assignment.substr(start, equals - start);
      if (!parameters.emplace(name, assignment.substr(equals + 1)).second) {
        throw CommandError(ExitStatus::kUsage, "--param gives " + Cite(name) + " twice");
      }
    }
    RunQuery(session, ReadScript(), options(), parameters);
  }

 private:
  std::vector<std::string> assignments_;
};

class AlgebraCommand : public ScriptCommand {
 public:
  void Run(Session& session) override { RunAlgebra(session, ReadScript(), options()); }
};

const Register<QueryCommand> kQuery({"query",
                                     "Run a TQL script as one transaction",
                                     {R"(tarski query "MATCH ('Tor')-[:flight+]->(city) RETURN city")",
                                      R"(tarski query -f reach.tql --param "start='Tor'" --format csv)"}});

const Register<AlgebraCommand> kAlgebra({"algebra",
                                         "Run a script of the Tarski algebra",
                                         {R"x(tarski algebra "sell('Tor', closure(flight))")x"}});

}  // namespace
}  // namespace tarski
