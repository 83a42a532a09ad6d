#include "server/tarskid/flags.h"

#include <absl/time/time.h>

#include <CLI/CLI.hpp>
#include <cmath>

namespace tarski {
namespace {

/// Below this, the store's own buffers would leave nothing for queries.
constexpr uint64_t kLeastMemory = 32 << 20;

void AddDuration(CLI::App& app, const std::string& name, std::chrono::milliseconds& value, const std::string& help) {
  const auto read = [name, &value](const std::string& text) {
    absl::Duration duration;
    const bool read_well = absl::ParseDuration(text, &duration) || absl::ParseDuration(text + "s", &duration);
    if (!read_well || duration < absl::ZeroDuration() || duration > absl::Hours(24 * 365)) {
      throw CLI::ValidationError(name, "`" + text + "` is not a duration of up to a year, such as 500ms, 60s or 2h");
    }
    value = absl::ToChronoMilliseconds(absl::Ceil(duration, absl::Milliseconds(1)));
  };
  app.add_option_function<std::string>(name, read, help)
      ->type_name("TIME")
      ->default_str(absl::FormatDuration(absl::FromChrono(value)));
}

void AddSize(CLI::App& app, const std::string& name, uint64_t& value, uint64_t least, const std::string& help) {
  const auto read = [name, &value, least](const std::string& text) {
    static const std::map<std::string, int> kShifts = {{"", 0},     {"b", 0},   {"k", 10},   {"kb", 10}, {"kib", 10},
                                                       {"m", 20},   {"mb", 20}, {"mib", 20}, {"g", 30},  {"gb", 30},
                                                       {"gib", 30}, {"t", 40},  {"tb", 40},  {"tib", 40}};
    char* unit = nullptr;
    const double number = std::strtod(text.c_str(), &unit);
    const auto shift = kShifts.find(CLI::detail::to_lower(CLI::detail::trim_copy(unit)));
    const double bytes = shift == kShifts.end() ? 0 : std::ldexp(number, shift->second);
    if (!(bytes >= least && bytes < 1e18)) {
      throw CLI::ValidationError(
          name, "`" + text + "` is not a size of at least " + std::to_string(least >> 20) + "MB, such as 512MB or 4GB");
    }
    value = static_cast<uint64_t>(bytes);
  };
  app.add_option_function<std::string>(name, read, help)->type_name("SIZE");
}

void Declare(CLI::App& app, Flags& flags) {
  Settings& settings = flags.settings;
  app.add_option("--db", settings.directory, "The database's folder, created if it is missing")
      ->required()
      ->type_name("DIR");
  app.add_option("--listen", flags.listen, "Where to serve gRPC; port 0 picks a free one")
      ->type_name("HOST:PORT")
      ->capture_default_str();
  app.add_option("--http", flags.http, "Where to serve the workbench, /metrics and /health")->type_name("HOST:PORT");
  AddSize(app, "--memory-limit", settings.memory_limit, kLeastMemory,
          "For queries and caches together (default: half of the machine's)");
  AddSize(app, "--query-memory-limit", settings.query_memory_limit, 1 << 20, "For any one request");
  AddDuration(app, "--query-timeout", settings.query_timeout, "The longest that a script may take; 0 for no limit");
  AddDuration(app, "--stall-timeout", settings.stall_timeout,
              "How long to wait for a client that sends or reads nothing");
  AddDuration(app, "--drain-timeout", settings.drain_timeout, "How long requests may go on after SIGTERM");
  AddDuration(app, "--slow-query", settings.slow_query, "Log requests that take this long; 0 for none");
  const auto add_count = [&](const std::string& name, unsigned& value, unsigned least, const std::string& help) {
    return app.add_option(name, value, help)->type_name("N")->check(CLI::Range(least, 4096U).description(""));
  };
  add_count("--threads", flags.threads, 1, "Threads that one query may use (default: one for each core)");
  add_count("--max-running", settings.max_running, 1, "Readers that run at once")->capture_default_str();
  add_count("--max-queued", settings.max_queued, 0, "Readers that may wait; more are refused")->capture_default_str();
  CLI::Option* certificate = app.add_option("--tls-cert", flags.tls_certificate, "The PEM certificate chain, for TLS");
  CLI::Option* key = app.add_option("--tls-key", flags.tls_key, "Its PEM private key");
  certificate->type_name("FILE")->needs(key);
  key->type_name("FILE")->needs(certificate);
  app.add_flag("--insecure", flags.insecure, "Allow listening beyond loopback without tokens and TLS");
  static const std::map<std::string, LogLevel> kLevels = {{"debug", LogLevel::kDebug},
                                                          {"info", LogLevel::kInfo},
                                                          {"warning", LogLevel::kWarning},
                                                          {"error", LogLevel::kError}};
  app.add_option_function<std::string>(
         "--log-level", [&flags](const std::string& name) { flags.log_level = kLevels.at(name); },
         "The least that is logged; debug logs every request")
      ->check(CLI::IsMember(kLevels))
      ->default_str("info");
}

/// Each variable as an argument, to go before the real ones, which then win. CLI11's own reading of variables would
/// ignore one with a bad value.
std::vector<std::string> ArgumentsFromEnvironment(const CLI::App& app) {
  std::vector<std::string> arguments;
  for (const CLI::Option* option : app.get_options()) {
    const std::string name = option->get_single_name();
    std::string variable = "TARSKI_";
    for (const char letter : name) variable += letter == '-' ? '_' : static_cast<char>(std::toupper(letter));
    const char* value = std::getenv(variable.c_str());
    if (value != nullptr && *value != '\0' && name != "help") arguments.push_back("--" + name + "=" + value);
  }
  return arguments;
}

}  // namespace

std::variant<Flags, int> ReadFlags(int count, char** arguments) {
  Flags flags;
  CLI::App app("The Tarski graph database server.", "tarskid");
  app.option_defaults()->take_last();
  app.footer(
      "Each flag can also come from a variable: --memory-limit from TARSKI_MEMORY_LIMIT.\n\n"
      "Example:\n  tarskid --db graph --http 127.0.0.1:7412 --memory-limit 4GB");
  app.failure_message([](const CLI::App*, const CLI::Error& error) {
    return "error: " + std::string(error.what()) + "\nSee tarskid --help.\n";
  });
  Declare(app, flags);
  std::vector<std::string> words = ArgumentsFromEnvironment(app);
  app.set_version_flag("--version", "tarskid " TARSKI_RELEASE);
  words.insert(words.end(), arguments + 1, arguments + count);
  std::reverse(words.begin(), words.end());
  try {
    app.parse(words);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  return flags;
}

}  // namespace tarski
