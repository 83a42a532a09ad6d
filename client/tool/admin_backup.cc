// `tarski backup`, `restore` and `check`.
#include <fmt/core.h>
#include <sys/stat.h>

#include <cstdio>
#include <cstring>

#include "client/files/output_file.h"
#include "client/files/text/unicode.h"
#include "client/library/embedded.h"
#include "client/tool/command.h"
#include "client/tool/interrupt.h"
#include "client/tool/session.h"

namespace tarski {
namespace {

/// A mistyped folder must not become a new, empty database that passes for the real one.
Client& ExistingDatabase(Session& session) {
  if (!session.directory().empty() && !session.names_existing_database()) {
    throw CommandError(ExitStatus::kUnavailable, "there is no database at " + session.directory());
  }
  return session.client();
}

class Backup final : public Command {
 public:
  void Declare(Options& options) override {
    options.Argument("FILE", path_, "Where to write it; - is standard output");
  }

  void Run(Session& session) override {
    Client& client = ExistingDatabase(session);
    // It holds all the data, so it is its owner's alone.
    const mode_t mask = umask(S_IRWXG | S_IRWXO);
    OutputFile out(path_);
    umask(mask);
    if (out.is_terminal()) throw CommandError(ExitStatus::kUsage, "a backup is binary; write it to a file or a pipe");
    const OnInterrupt interrupt([&] { client.Cancel(); });
    uint64_t bytes = 0;
    client.Backup([&](std::string_view piece) {
      out.Write(piece);
      bytes += piece.size();
    });
    out.Commit();
    Say("wrote a backup of " + Count(bytes, "byte"));
  }

 private:
  std::string path_;
};

class Restore final : public Command {
 public:
  void Declare(Options& options) override { options.Argument("FILE", path_, "The backup; - is standard input"); }

  void Run(Session& session) override {
    if (session.directory().empty()) {
      throw CommandError(ExitStatus::kUsage, "restore needs --db DIR, a folder that is empty or missing");
    }
    const auto close = [](std::FILE* opened) { std::fclose(opened); };
    const std::unique_ptr<std::FILE, decltype(close)> file(path_ == "-" ? stdin : std::fopen(path_.c_str(), "rb"));
    if (!file) Fail();
    RestoreDatabase(session.directory(), [&](char* buffer, size_t size) {
      const size_t got = std::fread(buffer, 1, size, file.get());
      if (std::ferror(file.get()) != 0) Fail();
      return got;
    });
    Say("restored the database in " + session.directory());
  }

 private:
  [[noreturn]] void Fail() const {
    throw CommandError(ExitStatus::kFault, fmt::format("cannot read {}: {}", path_, std::strerror(errno)));
  }

  std::string path_;
};

class Check final : public Command {
 public:
  void Run(Session& session) override {
    const v1::CheckReply reply = ExistingDatabase(session).Check();
    OutputFile out;
    for (const std::string& problem : reply.problems()) out.Write(Printable(problem) + "\n");
    if (reply.problems().empty()) {
      out.Write(fmt::format("ok: {}, {}, {}\n", Count(reply.relations(), "relation"), Count(reply.pairs(), "pair"),
                            Count(reply.values(), "value")));
    }
    out.Commit();
    if (reply.problems().empty()) return;
    throw CommandError(ExitStatus::kFault,
                       "the database is damaged (" + Count(reply.problems_size(), "problem") + "); restore a backup");
  }
};

const Register<Backup> kBackup({"backup",
                                "Write a consistent copy of the database, while it is in use",
                                {"tarski backup graph.backup", "tarski backup - | gzip > graph.backup.gz"}});
const Register<Restore> kRestore({"restore",
                                  "Make a database from a backup",
                                  {"tarski restore graph.backup --db restored"}});
const Register<Check> kCheck({"check", "Read the whole database and report any damage", {"tarski check --db graph"}});

}  // namespace
}  // namespace tarski
