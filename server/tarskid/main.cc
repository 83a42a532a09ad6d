#include <absl/synchronization/mutex.h>
#include <fmt/core.h>
#include <sys/resource.h>

#include <csignal>
#include <future>

#include "algebra/error.h"
#include "server/grpc_server.h"
#include "server/http_server.h"
#include "server/runtime.h"
#include "server/service.h"
#include "server/tarskid/flags.h"
#include "server/web/workbench.h"

namespace tarski {
namespace {

void RefuseOpenListening(const Address& address, bool has_tokens, bool has_tls) {
  if (address.loopback || (has_tokens && has_tls)) return;
  std::string missing = has_tokens ? "" : "a token (tarski --db DIR token create NAME --role admin)";
  if (!has_tls) missing += (has_tokens ? "" : " and ") + std::string("TLS (--tls-cert and --tls-key)");
  throw Error(ErrorCode::kInvalid, fmt::format("{} is beyond loopback, so the server needs {}; --insecure goes without",
                                               address.Spell(), missing));
}

void PrepareProcess() {
  // A closed log and a file over its size limit are errors to report, not reasons to die.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // Debian's Abseil looks for deadlocks at each of gRPC's locks, under one spin lock for the whole process.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  if (rlimit files{}; getrlimit(RLIMIT_NOFILE, &files) == 0) {
    files.rlim_cur = files.rlim_max;
    setrlimit(RLIMIT_NOFILE, &files);
  }
}

void Serve(const Flags& flags) {
  const Address grpc_address = Address::Resolve(flags.listen);
  std::optional<Address> http_address;
  if (!flags.http.empty()) http_address = Address::Resolve(flags.http);
  std::optional<TlsIdentity> tls;
  if (!flags.tls_certificate.empty()) tls = TlsIdentity::Read(flags.tls_certificate, flags.tls_key);

  std::promise<void> terminated;
  Runtime runtime(flags.threads);
  runtime.OnTermination([&] { terminated.set_value(); });
  Service service(flags.settings, runtime);
  if (!flags.insecure) {
    RefuseOpenListening(grpc_address, service.has_tokens(), tls.has_value());
    if (http_address) RefuseOpenListening(*http_address, service.has_tokens(), tls.has_value());
  }
  std::optional<HttpServer> http;
  if (http_address) http.emplace(runtime, service, WorkbenchHandler(service), *http_address, tls);
  GrpcServer grpc(service, flags.settings, grpc_address, tls);

  Log(LogLevel::kInfo, "started", {{"release", TARSKI_RELEASE}, {"db", flags.settings.directory}});
  if (http) fmt::print(stderr, "serving {}://{}/\n", tls ? "https" : "http", http->address().Spell());
  fmt::print(stderr, "listening on {}\n", grpc.address().Spell());

  terminated.get_future().wait();
  Log(LogLevel::kInfo, "draining");
  grpc.AnnounceShutdown();
  service.Drain();
}

}  // namespace
}  // namespace tarski

int main(int count, char** arguments) {
  using namespace tarski;
  const std::variant<Flags, int> read = ReadFlags(count, arguments);
  if (const int* status = std::get_if<int>(&read)) return *status;
  const auto& flags = std::get<Flags>(read);
  PrepareProcess();
  StartLog(flags.log_level);
  try {
    Serve(flags);
  } catch (const std::exception& failure) {
    fmt::print(stderr, "error: {}\n", failure.what());
    const auto* error = dynamic_cast<const Error*>(&failure);
    return error != nullptr && error->code() == ErrorCode::kInvalid ? 2 : 3;
  }
  Log(LogLevel::kInfo, "stopped");
  return 0;
}
