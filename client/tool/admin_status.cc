// `tarski status` and `tarski stop`.
#include <fmt/core.h>

#include "client/files/output_file.h"
#include "client/files/text/unicode.h"
#include "client/library/client.h"
#include "client/output/result_writer.h"
#include "client/tool/command.h"
#include "client/tool/quantity.h"
#include "client/tool/session.h"

namespace tarski {
namespace {

std::string Size(uint64_t bytes) {
  constexpr const char* kUnits[] = {"KB", "MB", "GB", "TB"};
  double size = static_cast<double>(bytes) / 1024;
  size_t unit = 0;
  for (; size >= 1024 && unit + 1 < std::size(kUnits); ++unit) size /= 1024;
  return fmt::format("{:.1f} {}", size, kUnits[unit]);
}

std::string Duration(double seconds) {
  if (seconds < 120) return fmt::format("{:.1f} s", seconds);
  if (seconds < 2 * 3600) return fmt::format("{:.0f} min", seconds / 60);
  return seconds < 2 * 86400 ? fmt::format("{:.1f} h", seconds / 3600) : fmt::format("{:.1f} days", seconds / 86400);
}

/// The start of a script, with each run of white space as one space.
std::string OneLine(const std::string& text) {
  constexpr size_t kMaxBytes = 100;
  std::string line;
  for (const char byte : text) {
    if (line.size() >= kMaxBytes && (byte & 0xC0) != 0x80) return line + "...";
    const bool space = byte == ' ' || byte == '\n' || byte == '\r' || byte == '\t';
    if (!space || (!line.empty() && line.back() != ' ')) line += space ? ' ' : byte;
  }
  return line;
}

class Status final : public Command {
 public:
  void Run(Session& session) override {
    const v1::StatusReply status = session.client().Status();
    OutputFile out;
    const auto line = [&](std::string_view name, const std::string& text) {
      out.Write(fmt::format("{:<10}{}\n", name, Printable(text)));
    };
    line("server", fmt::format("Tarski {} at {}, up {}, {}", status.release(), session.target(),
                               Duration(status.uptime_seconds()), Count(status.threads(), "thread")));
    line("version", std::to_string(status.version()));
    line("data", fmt::format("{}, {}, {}", Count(status.relations(), "relation"), Count(status.pairs(), "pair"),
                             Count(status.values(), "value")));
    line("disk", Size(status.disk_bytes()));
    line("memory", fmt::format("{} of {}, with {} of cache", Size(status.memory_bytes()),
                               Size(status.memory_limit_bytes()), Size(status.cache_bytes())));
    line("running", Count(status.queries_size(), "query", "queries"));
    if (!status.queries().empty()) out.Write("\n");
    out.Commit();

    std::vector<std::vector<std::string>> rows;
    for (const v1::RunningQuery& query : status.queries()) {
      rows.push_back({std::to_string(query.id()), query.kind(), query.state(), Duration(query.seconds()),
                      Size(query.memory_bytes()), query.token_name().empty() ? query.peer() : query.token_name(),
                      OneLine(query.text())});
    }
    if (!rows.empty()) PrintTable({"id", "kind", "state", "time", "memory", "client", "text"}, rows);
  }
};

class Stop final : public Command {
 public:
  void Declare(Options& options) override { options.Argument("ID", id_, "The query's id, from `tarski status`"); }

  void Run(Session& session) override {
    const uint64_t id = CountOf("ID", id_);
    session.client().StopQuery(id);
    Say(fmt::format("stopped query {}", id));
  }

 private:
  std::string id_;
};

const Register<Status> kStatus({"status", "Show sizes, memory and the running queries", {"tarski status"}});
const Register<Stop> kStop({"stop", "Stop a running query", {"tarski stop 17"}});

}  // namespace
}  // namespace tarski
