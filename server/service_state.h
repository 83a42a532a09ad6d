#pragma once

#include <atomic>
#include <functional>
#include <memory>

#include "server/memory.h"
#include "server/metrics.h"
#include "server/requests.h"
#include "server/runtime.h"
#include "server/service.h"
#include "server/tokens.h"
#include "storage/store.h"

namespace tarski {

/// What the files of Service share.
struct Service::State {
  State(const Settings& given, Runtime& threads);

  /// Throws unless the caller has at least this role.
  Caller Authorize(const Call& call, v1::Role role);
  /// Runs `work` as a Request, under its budget, then counts and logs it.
  void Execute(const Call& call, Request::Description description, const std::function<void(Request&)>& work);

  const Settings settings;
  Runtime& runtime;
  const Request::Clock::time_point started = Request::Clock::now();
  const std::unique_ptr<Store> store;
  const MemoryLimit memory;
  Tokens tokens;
  Requests requests;
  RequestMetrics metrics;
  std::atomic<uint64_t> refused_callers{0};
  /// Last, so that it stops before the rest goes.
  std::shared_ptr<void> watch;
};

/// Sends a reply of a request, or throws why it could not.
template <typename Reply>
void Send(Request& request, const ReplyWriter<Reply>& write, const Reply& reply) {
  if (request.Exchange([&] { return write(reply); })) return;
  request.budget.Stop(Budget::Reason::kCancelled);
  request.budget.Check();
}

void RequireRequestId(const std::string& request_id);

}  // namespace tarski
