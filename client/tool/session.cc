#include "client/tool/session.h"

#include <sys/stat.h>

#include <cstdio>
#include <cstdlib>

#include "client/files/text/text_file.h"
#include "client/files/text/unicode.h"
#include "client/library/embedded.h"
#include "client/tool/quantity.h"

namespace tarski {
namespace {

std::string OrVariable(const std::string& given, const char* variable) {
  const char* value = std::getenv(variable);
  return given.empty() && value != nullptr ? value : given;
}

ExitStatus StatusOf(const std::exception& failure) {
  if (const auto* command = dynamic_cast<const CommandError*>(&failure)) return command->status();
  const auto* call = dynamic_cast<const ClientError*>(&failure);
  const bool shut_out =
      call != nullptr && (call->code() == v1::ERROR_CODE_UNAVAILABLE || call->code() == v1::ERROR_CODE_UNAUTHENTICATED);
  return shut_out ? ExitStatus::kUnavailable : ExitStatus::kFault;
}

}  // namespace

Session::Session() = default;
Session::~Session() = default;

void Session::Declare(Options& options) {
  options.Option("--server", "HOST:PORT", server_, "The server to talk to [TARSKI_SERVER, else 127.0.0.1:7411]");
  options.Option("--db", "DIR", directory_, "Use the database in this folder, made if missing, instead [TARSKI_DB]");
  options.Option("--token", "SECRET", token_, "The token for the server [TARSKI_TOKEN, which `ps` does not show]");
  options.Flag("--tls", tls_, "Connect with TLS, trusting the system's authorities");
  options.Option("--tls-ca", "FILE", authority_file_, "Connect with TLS, trusting this PEM file [TARSKI_TLS_CA]");
  options.Option("--memory-limit", "SIZE", memory_limit_, "With --db: the most memory to use, such as 4GB");
  options.Option("--threads", "N", threads_, "With --db: how many threads work on a query");
}

Client& Session::client() {
  if (client_) return *client_;
  if (!server_.empty() && !directory_.empty()) {
    throw CommandError(ExitStatus::kUsage, "give either --server or --db, not both");
  }
  if (!directory().empty()) {
    client_ = OpenEmbedded({.directory = directory(),
                            .memory_limit = BytesOf("--memory-limit", memory_limit_),
                            .threads = static_cast<unsigned>(CountOf("--threads", threads_))});
    return *client_;
  }
  if (!memory_limit_.empty() || !threads_.empty()) {
    throw CommandError(ExitStatus::kUsage, "--memory-limit and --threads go with --db; a server has its own");
  }
  ConnectOptions options{.address = address(), .token = OrVariable(token_, "TARSKI_TOKEN"), .tls = tls_};
  if (const std::string file = OrVariable(authority_file_, "TARSKI_TLS_CA"); !file.empty()) {
    options.tls = true;
    options.trusted_certificates = TextFile::Open(file).text();
    if (options.trusted_certificates.empty()) throw CommandError(ExitStatus::kUsage, file + " holds no certificate");
  }
  client_ = Connect(options);
  return *client_;
}

EmbeddedClient& Session::embedded() {
  if (directory().empty()) throw CommandError(ExitStatus::kUsage, "this command needs --db DIR");
  return dynamic_cast<EmbeddedClient&>(client());
}

std::string Session::directory() const {
  return OrVariable(server_, "TARSKI_SERVER").empty() ? OrVariable(directory_, "TARSKI_DB") : directory_;
}

std::string Session::target() const { return directory().empty() ? address() : directory(); }

bool Session::names_existing_database() const {
  struct stat status{};
  return directory().empty() ? !OrVariable(server_, "TARSKI_SERVER").empty() : stat(directory().c_str(), &status) == 0;
}

std::string Session::address() const {
  const std::string named = OrVariable(server_, "TARSKI_SERVER");
  return named.empty() ? ConnectOptions().address : named;
}

ExitStatus Report(const std::exception& failure) {
  const std::string message = std::string("error: ") + failure.what() + "\n";
  for (size_t from = 0; from < message.size(); from = message.find('\n', from) + 1) {
    Say(message.substr(from, message.find('\n', from) - from));
  }
  return StatusOf(failure);
}

void Say(const std::string& line) { std::fputs((Printable(line) + "\n").c_str(), stderr); }

}  // namespace tarski
