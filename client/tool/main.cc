#include <CLI/CLI.hpp>
#include <algorithm>
#include <map>

#include "client/tool/command.h"
#include "client/tool/session.h"

namespace tarski {
namespace {

class AppOptions : public Options {
 public:
  explicit AppOptions(CLI::App& app) : app_(app) {}

  void Flag(const std::string& names, bool& value, const std::string& help) override {
    app_.add_flag_callback(names, [&value] { value = true; }, help);
  }
  void Option(const std::string& names, const std::string& placeholder, std::string& value, const std::string& help,
              Need need) override {
    AddOne(names, value, help)->type_name(placeholder)->required(need == Need::kRequired);
  }
  void Option(const std::string& names, const std::string& placeholder, std::optional<std::string>& value,
              const std::string& help) override {
    AddOne(names, value, help)->type_name(placeholder);
  }
  void Repeated(const std::string& names, const std::string& placeholder, std::vector<std::string>& values,
                const std::string& help) override {
    AddMany(names, values, help)->type_name(placeholder);
  }
  void Choice(const std::string& names, const std::vector<std::string>& choices, std::string& value,
              const std::string& help) override {
    const std::string listed = Joined(choices, "|");
    AddOne(names, value, help)->type_name(listed)->check([choices, listed](const std::string& given) {
      return std::count(choices.begin(), choices.end(), given) > 0 ? "" : given + " is none of " + listed;
    });
  }
  void Argument(const std::string& name, std::string& value, const std::string& help, Need need) override {
    AddOne(name, value, help)->required(need == Need::kRequired);
  }
  void Arguments(const std::string& name, std::vector<std::string>& values, const std::string& help) override {
    AddMany(name, values, help)->expected(1, -1)->allow_extra_args();
  }

 private:
  // Callbacks take each argument as it is, where CLI11's conversions would read brackets in it as a list.
  template <typename Text>
  CLI::Option* AddOne(const std::string& names, Text& value, const std::string& help) {
    const auto take = [&value](const CLI::results_t& given) {
      value = given.back();
      return true;
    };
    return app_.add_option(names, CLI::callback_t(take), help);
  }
  CLI::Option* AddMany(const std::string& names, std::vector<std::string>& values, const std::string& help) {
    const auto take = [&values](const CLI::results_t& given) {
      values = given;
      return true;
    };
    return app_.add_option(names, CLI::callback_t(take), help)->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  }

  CLI::App& app_;
};

/// The tree of registered commands.
class CommandLine {
 public:
  explicit CommandLine(Session& session) {
    root_.set_version_flag("--version", "tarski " TARSKI_VERSION);
    root_.get_formatter()->column_width(32);
    root_.fallthrough();
    root_.require_subcommand(0, 1);
    root_.footer(
        "Each command has its own --help, with examples. To begin:\n"
        "  tarski --db graph load edges flights.csv --type flight\n"
        "  tarski --db graph query \"MATCH ('Tor')-[:flight+]->(city) RETURN city\"");
    AppOptions shared(root_);
    session.Declare(shared);

    std::ranges::sort(Commands(), {}, [](const RegisteredCommand& command) { return command.info.name; });
    for (const auto& [info, make] : Commands()) {
      CLI::App& app = AppNamed(info.name);
      app.description(info.summary);
      ShowExamples(app, info.examples);
      if (CLI::App* parent = app.get_parent(); parent != &root_ && !commands_.contains(parent)) {
        ShowExamples(*parent, info.examples);
      }
      AppOptions options(app);
      (commands_[&app] = make())->Declare(options);
    }
  }

  /// The command to run, or null if help was asked for and given.
  Command* Parse(int count, char** arguments) {
    try {
      root_.parse(count, arguments);
    } catch (const CLI::ParseError& error) {
      if (error.get_exit_code() != 0) Refuse(error.what());
      root_.exit(error);
      return nullptr;
    }
    const auto found = commands_.find(Chosen());
    if (found == commands_.end()) Refuse("a command is needed: " + ChildrenOf(*Chosen()));
    return found->second.get();
  }

 private:
  CLI::App& AppNamed(const std::string& name) {
    if (const auto found = apps_.find(name); found != apps_.end()) return *found->second;
    const size_t space = name.rfind(' ');
    CLI::App& parent = space == std::string::npos ? root_ : AppNamed(name.substr(0, space));
    CLI::App* app = apps_[name] = parent.add_subcommand(name.substr(space + 1));
    if (&parent != &root_ && !commands_.contains(&parent)) parent.description(ChildrenOf(parent));
    return *app;
  }

  void ShowExamples(CLI::App& app, const std::vector<std::string>& examples) {
    app.footer("Examples:" + (examples_[&app] += "\n  " + Joined(examples, "\n  ")) +
               "\n\n`tarski --help` lists the options that all commands take, such as --server and --db.");
  }

  static std::string ChildrenOf(const CLI::App& app) {
    std::vector<std::string> names;
    for (const CLI::App* child : app.get_subcommands(nullptr)) names.push_back(child->get_name());
    return Joined(names);
  }

  const CLI::App* Chosen() const {
    const CLI::App* app = &root_;
    while (!app->get_subcommands().empty()) app = app->get_subcommands().front();
    return app;
  }

  [[noreturn]] void Refuse(const std::string& cause) const {
    std::string path;
    for (const CLI::App* app = Chosen(); app != nullptr; app = app->get_parent()) path.insert(0, app->get_name() + " ");
    throw CommandError(ExitStatus::kUsage, cause + "\nSee `" + path + "--help`.");
  }

  CLI::App root_{"The client of Tarski, a graph database for recursive and counting questions.", "tarski"};
  std::map<std::string, CLI::App*> apps_;
  std::map<const CLI::App*, std::string> examples_;
  std::map<const CLI::App*, std::unique_ptr<Command>> commands_;
};

}  // namespace

std::vector<RegisteredCommand>& Commands() {
  static std::vector<RegisteredCommand> commands;
  return commands;
}

}  // namespace tarski

int main(int count, char** arguments) {
  try {
    tarski::Session session;
    tarski::CommandLine command_line(session);
    if (tarski::Command* command = command_line.Parse(count, arguments)) command->Run(session);
    return 0;
  } catch (const std::exception& failure) {
    return static_cast<int>(tarski::Report(failure));
  }
}
