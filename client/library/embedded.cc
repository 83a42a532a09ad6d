// The one file of the client that knows the server.
#include "client/library/embedded.h"

#include <atomic>
#include <condition_variable>
#include <deque>
#include <future>
#include <mutex>

#include "algebra/error.h"
#include "server/failure.h"
#include "server/http_server.h"
#include "server/restore.h"
#include "server/runtime.h"
#include "server/service.h"
#include "server/web/workbench.h"

namespace tarski {
namespace {

/// Runs work in the server, whose failures become the client library's. An exception of the caller's own, from one of
/// its callbacks, passes through the server as a client that has left, and comes out as it was.
class Crossing {
 public:
  template <typename Work>
  auto Run(Work work, std::string_view script = {}) {
    try {
      return work();
    } catch (const std::exception& failure) {
      if (callers_own_) std::rethrow_exception(callers_own_);
      throw ClientError(DescribeFailure(failure, script));
    }
  }

  /// False if the callback threw.
  template <typename Callback>
  bool CallBack(Callback callback) {
    try {
      if (!callers_own_) callback();
    } catch (...) {
      callers_own_ = std::current_exception();
    }
    return !callers_own_;
  }

 private:
  std::exception_ptr callers_own_;
};

/// Carries a load from the thread that reads files to the one that gathers it, so that both work at once.
class LoadPipe {
 public:
  /// False once it is closed.
  bool Push(v1::LoadRequest request) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return closed_ || requests_.size() < kCapacity; });
    if (closed_) return false;
    requests_.push_back(std::move(request));
    changed_.notify_all();
    return true;
  }

  bool Pop(v1::LoadRequest& request) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return closed_ || !requests_.empty(); });
    if (closed_) return false;
    request = std::move(requests_.front());
    requests_.pop_front();
    changed_.notify_all();
    return true;
  }

  void Close() {
    const std::lock_guard lock(mutex_);
    closed_ = true;
    changed_.notify_all();
  }

 private:
  static constexpr size_t kCapacity = 4;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<v1::LoadRequest> requests_;
  bool closed_ = false;
};

Settings SettingsFor(const EmbeddedOptions& options) {
  constexpr std::chrono::milliseconds kNone{0};
  return {.directory = options.directory,
          .memory_limit = options.memory_limit,
          .query_timeout = kNone,
          .stall_timeout = kNone,
          .drain_timeout = kNone};
}

class Embedded final : public EmbeddedClient {
 public:
  explicit Embedded(const EmbeddedOptions& options)
      : runtime_(options.threads), service_(SettingsFor(options), runtime_) {}
  ~Embedded() override { service_.Drain(); }

  v1::RunSummary Run(const v1::RunRequest& request, ResultHandler& handler) override {
    return RunScript(&Service::Run, request, handler);
  }
  v1::RunSummary RunAlgebra(const v1::AlgebraRequest& request, ResultHandler& handler) override {
    return RunScript(&Service::RunAlgebra, request, handler);
  }

  v1::LoadReply Load(const v1::LoadOptions& options, const std::function<void(const PartSink&)>& produce) override {
    LoadPipe pipe;
    const std::shared_future<v1::LoadReply> loading = std::async(std::launch::async, [&, call = NewCall()] {
      const std::shared_ptr<void> close(nullptr, [&](void*) { pipe.Close(); });
      return Crossing().Run([&] { return service_.Load(call, [&](v1::LoadRequest& next) { return pipe.Pop(next); }); });
    });
    const auto push = [&](v1::LoadRequest request) {
      if (!pipe.Push(std::move(request))) loading.get();
    };
    try {
      v1::LoadRequest first;
      *first.mutable_options() = options;
      push(std::move(first));
      produce([&](v1::GraphPart part) {
        v1::LoadRequest request;
        *request.mutable_part() = std::move(part);
        push(std::move(request));
      });
      v1::LoadRequest last;
      last.set_commit(true);
      push(std::move(last));
    } catch (...) {
      pipe.Close();
      loading.wait();
      throw;
    }
    return loading.get();
  }

  void Export(const std::function<void(const v1::GraphPart&)>& receive) override {
    Stream(&Service::Export, [&](const v1::ExportReply& reply) { receive(reply.part()); });
  }
  v1::SchemaReply Schema() override { return Unary(&Service::Schema); }
  void Backup(const std::function<void(std::string_view)>& receive) override {
    Stream(&Service::Backup, [&](const v1::BackupReply& reply) { receive(reply.data()); });
  }
  v1::CheckReply Check() override { return Unary(&Service::Check); }

  void Ping() override { Unary(&Service::Authorize, v1::ROLE_READ); }
  v1::StatusReply Status() override { return Unary(&Service::Status); }
  void StopQuery(uint64_t id) override {
    v1::StopQueryRequest request;
    request.set_id(id);
    Unary(&Service::StopQuery, request);
  }
  std::string CreateToken(const std::string& name, v1::Role role) override {
    v1::CreateTokenRequest request;
    request.set_name(name);
    request.set_role(role);
    return Unary(&Service::CreateToken, request).secret();
  }
  v1::ListTokensReply ListTokens() override { return Unary(&Service::ListTokens); }
  void RevokeToken(const std::string& name) override {
    v1::RevokeTokenRequest request;
    request.set_name(name);
    Unary(&Service::RevokeToken, request);
  }

  void Cancel() override { ++cancellations_; }

  std::string ServeHttp(const std::string& text) override {
    return Crossing().Run([&] {
      const Address address = Address::Resolve(text);
      if (!address.loopback)
        throw Error(ErrorCode::kInvalid, text + " is beyond loopback; use tarskid --http for that");
      return http_.emplace(runtime_, service_, WorkbenchHandler(service_), address, std::nullopt).address().Spell();
    });
  }

 private:
  Call NewCall() {
    return {.peer = "embedded", .embedded = true, .abandoned = [this, before = cancellations_.load()] {
              return cancellations_.load() != before;
            }};
  }

  template <typename Reply, typename... Parameters, typename... Arguments>
  Reply Unary(Reply (Service::*method)(const Call&, Parameters...), const Arguments&... arguments) {
    return Crossing().Run([&] { return (service_.*method)(NewCall(), arguments...); });
  }

  template <typename Method, typename Receive>
  void Stream(Method method, Receive receive) {
    Crossing crossing;
    const auto write = [&](const auto& reply) { return crossing.CallBack([&] { receive(reply); }); };
    crossing.Run([&] { (service_.*method)(NewCall(), write); });
  }

  template <typename Method, typename Request>
  v1::RunSummary RunScript(Method method, const Request& request, ResultHandler& handler) {
    Crossing crossing;
    v1::RunSummary summary;
    const auto write = [&](const v1::RunReply& reply) {
      if (reply.has_summary()) summary = reply.summary();
      return crossing.CallBack([&] { handler.Handle(reply); });
    };
    crossing.Run([&] { (service_.*method)(NewCall(), request, write); }, request.script());
    return summary;
  }

  std::atomic<uint64_t> cancellations_{0};
  Runtime runtime_;
  Service service_;
  std::optional<HttpServer> http_;
};

}  // namespace

std::unique_ptr<EmbeddedClient> OpenEmbedded(const EmbeddedOptions& options) {
  return Crossing().Run([&] { return std::make_unique<Embedded>(options); });
}

void RestoreDatabase(const std::string& directory, const std::function<size_t(char*, size_t)>& read) {
  Crossing crossing;
  const ByteSource source = [&]() -> std::optional<std::string> {
    std::string piece(1 << 20, '\0');
    if (!crossing.CallBack([&] { piece.resize(read(piece.data(), piece.size())); })) {
      throw Error(ErrorCode::kCancelled, "the backup could not be read");
    }
    if (piece.empty()) return std::nullopt;
    return piece;
  };
  crossing.Run([&] { RestoreFolder(directory, source); });
}

}  // namespace tarski
