#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace tarski {

class Session;

enum class ExitStatus {
  kDone = 0,
  kFault = 1,        ///< The query or the data is at fault.
  kUsage = 2,        ///< The command line is.
  kUnavailable = 3,  ///< No server or database is to be had.
  kInterrupted = 130,
};

/// Ends a command with `error: <message>` and a status. Any other exception gives kFault, or, from the client library,
/// the status that suits its code.
class CommandError : public std::runtime_error {
 public:
  CommandError(ExitStatus status, const std::string& message) : std::runtime_error(message), status_(status) {}

  ExitStatus status() const { return status_; }

 private:
  ExitStatus status_;
};

/// Binds a command's variables to the command line. `names` is like "-f,--file". A variable whose option is not given
/// keeps its value.
class Options {
 public:
  enum class Need { kOptional, kRequired };

  virtual ~Options() = default;

  virtual void Flag(const std::string& names, bool& value, const std::string& help) = 0;
  virtual void Option(const std::string& names, const std::string& placeholder, std::string& value,
                      const std::string& help, Need need = Need::kOptional) = 0;
  /// For an option whose empty value differs from its absence.
  virtual void Option(const std::string& names, const std::string& placeholder, std::optional<std::string>& value,
                      const std::string& help) = 0;
  virtual void Repeated(const std::string& names, const std::string& placeholder, std::vector<std::string>& values,
                        const std::string& help) = 0;
  virtual void Choice(const std::string& names, const std::vector<std::string>& choices, std::string& value,
                      const std::string& help) = 0;
  /// Positional arguments, in the order of these calls.
  virtual void Argument(const std::string& name, std::string& value, const std::string& help,
                        Need need = Need::kRequired) = 0;
  virtual void Arguments(const std::string& name, std::vector<std::string>& values, const std::string& help) = 0;
};

/// One command of the `tarski` tool.
class Command {
 public:
  virtual ~Command() = default;

  /// Runs for every command at each start, so it only binds.
  virtual void Declare(Options& /*options*/) {}
  /// Fails by throwing.
  virtual void Run(Session& session) = 0;
};

struct CommandInfo {
  /// "status", or "token add" for a command under another. A parent that is not registered only lists its children.
  std::string name;
  std::string summary;
  /// Whole command lines, shown by --help.
  std::vector<std::string> examples;
};

struct RegisteredCommand {
  CommandInfo info;
  std::function<std::unique_ptr<Command>()> make;
};

/// All commands, in no order.
std::vector<RegisteredCommand>& Commands();

/// Adds a command from its own file:
///
///     const Register<Status> kStatus({"status", "Show what the server is doing", {"tarski status"}});
template <typename Kind>
struct Register {
  explicit Register(CommandInfo info) {
    Commands().push_back({std::move(info), [] { return std::make_unique<Kind>(); }});
  }
};

}  // namespace tarski
