// The life of a Service and of each request in it, and the calls that administer it.
#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "algebra/error.h"
#include "server/excerpt.h"
#include "server/failure.h"
#include "server/log.h"
#include "server/service_state.h"

namespace tarski {
namespace {

Settings WithDefaults(Settings settings) {
  if (settings.memory_limit == 0) settings.memory_limit = DefaultMemoryLimit();
  if (settings.query_memory_limit == 0 || settings.query_memory_limit > settings.memory_limit) {
    settings.query_memory_limit = settings.memory_limit;
  }
  return settings;
}

/// "ok", or the code in lower case, such as "unknown_name".
std::string Outcome(const v1::Error* failure) {
  if (failure == nullptr) return "ok";
  std::string name = v1::ErrorCode_Name(failure->code()).substr(std::string_view("ERROR_CODE_").size());
  std::transform(name.begin(), name.end(), name.begin(), [](unsigned char letter) { return std::tolower(letter); });
  return name;
}

void Record(Service::State& state, const Call& call, const Request& request, const v1::Error* failure) {
  const Request::Description& description = request.description();
  const double seconds = request.seconds();
  const std::string outcome = Outcome(failure);
  state.metrics.Record(description.kind, outcome, seconds);

  const v1::ErrorCode code = failure == nullptr ? v1::ERROR_CODE_UNSPECIFIED : failure->code();
  const auto slow_after = state.settings.slow_query.count();
  const bool slow = slow_after > 0 && seconds * 1000 >= slow_after;
  LogLevel level = LogLevel::kDebug;
  if (code == v1::ERROR_CODE_CANCELLED || code == v1::ERROR_CODE_DEADLINE) level = LogLevel::kInfo;
  if (slow || code == v1::ERROR_CODE_EXHAUSTED || code == v1::ERROR_CODE_DENIED) level = LogLevel::kWarning;
  if (code == v1::ERROR_CODE_INTERNAL || code == v1::ERROR_CODE_CORRUPT) level = LogLevel::kError;
  if (!Logs(level)) return;
  Log(level, slow ? "slow_query" : "request",
      {{"id", request.id()},
       {"kind", description.kind},
       {"outcome", outcome},
       {"ms", std::round(seconds * 1e6) / 1e3},
       {"token", description.caller.token_name},
       {"peer", call.peer},
       {"text", Excerpt(description.text, 2000)},
       {"error", failure == nullptr ? std::string() : failure->message()}});
}

}  // namespace

Service::State::State(const Settings& given, Runtime& threads)
    : settings(WithDefaults(given)),
      runtime(threads),
      store(Store::Open(settings.directory, {.cache_bytes = settings.memory_limit / 2})),
      memory(settings.memory_limit,
             [this](uint64_t bytes) {
               const uint64_t cached = store->CacheBytes();
               store->ShrinkCache(cached - std::min(cached, bytes));
             }),
      tokens(*store),
      requests(settings, runtime),
      watch(runtime.Every(Requests::kWatchPeriod, [this] {
        requests.Watch();
        if (!memory.MakeRoom(0)) requests.RelieveMemory(memory.modest_share());
        if (memory.WantsTrim()) runtime.Post(MemoryLimit::Trim);
      })) {}

Caller Service::State::Authorize(const Call& call, v1::Role role) {
  try {
    Caller caller = tokens.Identify(call);
    caller.Require(role);
    return caller;
  } catch (const Error& error) {
    ++refused_callers;
    Log(LogLevel::kWarning, "refused", {{"peer", call.peer}, {"error", error.what()}});
    throw;
  }
}

void Service::State::Execute(const Call& call, Request::Description description,
                             const std::function<void(Request&)>& work) {
  Request request(requests, call, std::move(description));
  try {
    try {
      const Budget::Scope scope(&request.budget);
      work(request);
    } catch (const Error& error) {
      const std::string reason = request.stop_reason();
      if (error.code() != ErrorCode::kCancelled || reason.empty()) throw;
      throw Error(requests.draining() ? ErrorCode::kUnavailable : ErrorCode::kCancelled, reason);
    }
  } catch (const std::exception& failure) {
    const v1::Error described = DescribeFailure(failure);
    Record(*this, call, request, &described);
    throw;
  }
  Record(*this, call, request, nullptr);
}

void RequireRequestId(const std::string& request_id) {
  if (request_id.size() <= kMaxRequestIdBytes) return;
  throw Error(ErrorCode::kInvalid, fmt::format("a request id has at most {} bytes", kMaxRequestIdBytes));
}

Service::Service(const Settings& settings, Runtime& runtime) : state_(std::make_unique<State>(settings, runtime)) {}

Service::~Service() = default;

void Service::Authorize(const Call& call, v1::Role role) { state_->Authorize(call, role); }

bool Service::has_tokens() const { return !state_->tokens.empty(); }

void Service::Drain() { state_->requests.Drain(); }

bool Service::draining() const { return state_->requests.draining(); }

v1::StatusReply Service::Status(const Call& call) {
  const Caller caller = state_->Authorize(call, v1::ROLE_READ);
  const VersionedSnapshot current = state_->store->Read();
  const StoreUsage usage = state_->store->Usage();
  v1::StatusReply status;
  status.set_release(TARSKI_RELEASE);
  status.set_version(current.version);
  status.set_uptime_seconds(std::chrono::duration<double>(Request::Clock::now() - state_->started).count());
  status.set_relations(current.snapshot->catalog().relations.size());
  for (const auto& [name, entry] : current.snapshot->catalog().relations) {
    status.set_pairs(status.pairs() + entry.pairs.pairs);
  }
  status.set_values(current.snapshot->dictionary_size());
  status.set_disk_bytes(usage.disk_bytes);
  status.set_memory_bytes(HeapInUse());
  status.set_cache_bytes(usage.cache_bytes);
  status.set_memory_limit_bytes(state_->memory.bytes());
  status.set_threads(state_->runtime.size());
  status.set_role(caller.role);
  state_->requests.List(caller, status);
  return status;
}

std::string Service::Metrics(const Call& call) {
  const v1::StatusReply status = Status(call);
  const StoreUsage usage = state_->store->Usage();
  const Requests::Counts counts = state_->requests.Count();
  std::string page;
  state_->metrics.Write(page);
  WriteMetric(page, "requests_running", "Requests that have a place to run.", counts.running);
  WriteMetric(page, "requests_queued", "Requests that wait for one.", counts.queued);
  WriteMetric(page, "requests_waiting_for_client", "Requests held up by a slow client.", counts.waiting_for_client);
  WriteMetric(page, "refused_total", "Calls refused for their token.", state_->refused_callers.load());
  WriteMetric(page, "memory_bytes", "Memory in use, caches included.", status.memory_bytes());
  WriteMetric(page, "memory_limit_bytes", "The limit on it.", status.memory_limit_bytes());
  WriteMetric(page, "cache_bytes", "Cached pages of the database.", status.cache_bytes());
  WriteMetric(page, "disk_bytes", "The size of the database's files.", status.disk_bytes());
  WriteMetric(page, "database_version", "Rises with every change.", status.version());
  WriteMetric(page, "pairs", "Stored pairs of all relations.", status.pairs());
  WriteMetric(page, "commits_total", "Commits since the start.", usage.commits);
  WriteMetric(page, "syncs_total", "Disk syncs that those commits shared.", usage.syncs);
  WriteMetric(page, "uptime_seconds", "Time since the start.", status.uptime_seconds());
  return page;
}

void Service::StopQuery(const Call& call, const v1::StopQueryRequest& request) {
  const Caller caller = state_->Authorize(call, v1::ROLE_ADMIN);
  if (!state_->requests.Stop(request.id(), "the query was stopped by an admin")) {
    throw Error(ErrorCode::kUnknownName, fmt::format("no query {} is running", request.id()));
  }
  Log(LogLevel::kInfo, "query_stopped", {{"id", request.id()}, {"by", caller.token_name}});
}

v1::CreateTokenReply Service::CreateToken(const Call& call, const v1::CreateTokenRequest& request) {
  const Caller caller = state_->Authorize(call, v1::ROLE_ADMIN);
  v1::CreateTokenReply reply;
  reply.set_secret(state_->tokens.Create(request.name(), request.role(), /*keep_an_admin=*/!call.embedded));
  Log(LogLevel::kInfo, "token_created", {{"name", request.name()}, {"by", caller.token_name}});
  return reply;
}

v1::ListTokensReply Service::ListTokens(const Call& call) {
  state_->Authorize(call, v1::ROLE_ADMIN);
  return state_->tokens.List();
}

void Service::RevokeToken(const Call& call, const v1::RevokeTokenRequest& request) {
  const Caller caller = state_->Authorize(call, v1::ROLE_ADMIN);
  state_->tokens.Revoke(request.name(), /*keep_an_admin=*/!call.embedded);
  state_->requests.StopToken(request.name());
  Log(LogLevel::kInfo, "token_revoked", {{"name", request.name()}, {"by", caller.token_name}});
}

}  // namespace tarski
