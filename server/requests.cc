#include "server/requests.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "algebra/error.h"
#include "server/cores.h"
#include "server/excerpt.h"
#include "server/runtime.h"

namespace tarski {
namespace {

using Reason = Budget::Reason;

/// A request that waits this long for its client counts as stuck there.
constexpr std::chrono::milliseconds kPatience{200};
/// A request that has run for this long is taken to go on.
constexpr std::chrono::milliseconds kLong{100};
constexpr const char* kShuttingDown = "the server is shutting down";

}  // namespace

Request::Request(Requests& requests, const Call& call, Description description)
    : requests_(requests), call_(call), description_(std::move(description)) {
  budget.memory_limit = requests.settings_.query_memory_limit;
  if (description_.timeout.count() > 0) deadline_ = started_ + description_.timeout;
  if (call.deadline) deadline_ = std::min(deadline_, *call.deadline);
  const std::lock_guard lock(requests.mutex_);
  if (requests.draining_) throw Error(ErrorCode::kUnavailable, kShuttingDown);
  id_ = ++requests.last_id_;
  position_ = requests.all_.insert(requests.all_.end(), this);
  const bool follows_closely = started_ - std::exchange(requests.last_arrival_, started_) < Requests::kWatchPeriod;
  if (follows_closely && !requests.core_is_spared_) requests.ShareCores(started_, true);
}

Request::~Request() {
  const std::lock_guard lock(requests_.mutex_);
  if (state_ != State::kStarting) --requests_.places(lane_).members;
  if (state_ == State::kRunning) requests_.Vacate(lane_);
  Confine(false);
  requests_.all_.erase(position_);
  if (requests_.all_.empty()) requests_.emptied_.notify_all();
}

void Request::Admit(Lane lane) {
  std::unique_lock lock(requests_.mutex_);
  const Settings& settings = requests_.settings_;
  Requests::Places& places = requests_.places(lane);
  if (places.members >= settings.max_running + settings.max_queued) {
    throw Error(
        ErrorCode::kExhausted,
        fmt::format("the server is busy: {} requests are running or queued; try again shortly", places.members));
  }
  lane_ = lane;
  ++places.members;
  WaitForPlace(lock);
  budget.Check();
}

void Request::WaitForPlace(std::unique_lock<std::mutex>& lock) {
  Requests::Places& places = requests_.places(lane_);
  if (places.running < requests_.settings_.max_running) {
    ++places.running;
    state_ = State::kRunning;
    return;
  }
  state_ = State::kQueued;
  places.queue.push_back(this);
  admitted_.wait(lock, [&] { return state_ == State::kRunning || stopped_ != Reason::kNone; });
  if (state_ == State::kQueued) places.queue.remove(this);
}

bool Request::Exchange(const std::function<bool()>& transfer) {
  const Budget::Scope uncharged(nullptr);
  std::unique_lock lock(requests_.mutex_);
  exchanging_since_ = Clock::now();
  lock.unlock();
  const bool done = transfer();
  lock.lock();
  exchanging_since_.reset();
  if (done && state_ == State::kParked) WaitForPlace(lock);
  return done;
}

void Request::LiftDeadline() {
  const std::lock_guard lock(requests_.mutex_);
  deadline_ = Clock::time_point::max();
}

std::string Request::stop_reason() const {
  const std::lock_guard lock(requests_.mutex_);
  return stop_reason_;
}

void Request::Stop(Reason why, std::string words) {
  if (stopped_ != Reason::kNone) return;
  stopped_ = why;
  stop_reason_ = std::move(words);
  budget.Stop(why);
  admitted_.notify_one();
}

void Request::Confine(bool confined) {
  if (std::exchange(confined_, confined) != confined) KeepOffSpareCore(thread_, confined);
}

uint64_t Request::memory() const { return std::max<int64_t>(budget.memory_used.load(std::memory_order_relaxed), 0); }

void Requests::Vacate(Lane lane) {
  Places& freed = places(lane);
  if (freed.queue.empty()) {
    --freed.running;
    return;
  }
  Request* next = freed.queue.front();
  freed.queue.pop_front();
  next->state_ = Request::State::kRunning;
  next->admitted_.notify_one();
}

void Requests::Watch() {
  const std::lock_guard lock(mutex_);
  const auto now = Request::Clock::now();
  for (Request* request : all_) {
    if (now >= request->deadline_) request->Stop(Reason::kDeadline, "");
    // Asking the transport costs the call some time, which a short one need not pay.
    if (now - request->started_ < kWatchPeriod / 2) continue;
    if (request->stopped_ == Reason::kNone && request->call_.abandoned && request->call_.abandoned()) {
      request->Stop(Reason::kCancelled, "");
    }
    if (request->exchanging_since_) WatchExchange(*request, now - *request->exchanging_since_);
  }
  if (core_is_spared_) ShareCores(now, now - last_arrival_ < kWatchPeriod);
}

void Requests::ShareCores(Request::Clock::time_point now, bool arriving) {
  const auto is_long = [now](const Request* request) {
    return request->state_ == Request::State::kRunning && now - request->started_ > kLong;
  };
  const auto long_ones = static_cast<unsigned>(std::count_if(all_.begin(), all_.end(), is_long));
  const bool spares = arriving && long_ones > 0 && long_ones < Cores();
  for (Request* request : all_) request->Confine(spares && is_long(request));
  if (std::exchange(core_is_spared_, spares) != spares) runtime_.KeepWorkersOffSpareCore(spares);
}

void Requests::WatchExchange(Request& request, Request::Clock::duration waited) {
  if (waited < kPatience) return;
  if (request.state_ == Request::State::kRunning) {
    request.state_ = Request::State::kParked;
    Vacate(request.lane_);
  }
  if (settings_.stall_timeout.count() > 0 && waited >= settings_.stall_timeout) {
    request.Stop(Reason::kCancelled, "the client stalled for longer than the server's --stall-timeout");
  }
  if (request.stopped_ != Reason::kNone && request.call_.disconnect) request.call_.disconnect();
}

void Requests::RelieveMemory(uint64_t modest) {
  const std::lock_guard lock(mutex_);
  Request* largest = nullptr;
  Request* oldest = nullptr;
  for (Request* request : all_) {
    if (request->stopped_ == Reason::kMemory) return;
    if (request->state_ == Request::State::kStarting) continue;
    if (oldest == nullptr && request->state_ != Request::State::kQueued) oldest = request;
    if (request->memory() > (largest == nullptr ? modest : largest->memory())) largest = request;
  }
  if (Request* chosen = largest != nullptr ? largest : oldest) chosen->Stop(Reason::kMemory, "");
}

bool Requests::Stop(uint64_t id, const std::string& reason) {
  const std::lock_guard lock(mutex_);
  const auto found = std::find_if(all_.begin(), all_.end(), [&](const Request* request) { return request->id_ == id; });
  if (found != all_.end()) (*found)->Stop(Reason::kCancelled, reason);
  return found != all_.end();
}

void Requests::StopToken(const std::string& token_name) {
  const std::lock_guard lock(mutex_);
  for (Request* request : all_) {
    if (request->description_.caller.token_name == token_name) {
      request->Stop(Reason::kCancelled, "the query was stopped because its token was revoked");
    }
  }
}

void Requests::List(const Caller& viewer, v1::StatusReply& status) const {
  const std::lock_guard lock(mutex_);
  for (const Request* request : all_) {
    const Request::Description& description = request->description_;
    if (viewer.role != v1::ROLE_ADMIN && description.caller.token_name != viewer.token_name) continue;
    v1::RunningQuery& query = *status.add_queries();
    query.set_id(request->id_);
    query.set_kind(std::string(description.kind));
    query.set_state(request->state_ == Request::State::kQueued   ? "queued"
                    : request->state_ == Request::State::kParked ? "waiting for client"
                                                                 : "running");
    query.set_text(Excerpt(description.text, 500));
    query.set_token_name(description.caller.token_name);
    query.set_peer(request->call_.peer);
    query.set_seconds(request->seconds());
    query.set_memory_bytes(request->memory());
  }
}

Requests::Counts Requests::Count() const {
  const std::lock_guard lock(mutex_);
  Counts counts;
  for (const Request* request : all_) {
    counts.running += request->state_ == Request::State::kRunning;
    counts.queued += request->state_ == Request::State::kQueued;
    counts.waiting_for_client += request->state_ == Request::State::kParked;
  }
  return counts;
}

void Requests::Drain() {
  std::unique_lock lock(mutex_);
  draining_ = true;
  const auto empty = [&] { return all_.empty(); };
  if (emptied_.wait_for(lock, settings_.drain_timeout, empty)) return;
  for (Request* request : all_) request->Stop(Reason::kCancelled, kShuttingDown);
  emptied_.wait(lock, empty);
}

bool Requests::draining() const {
  const std::lock_guard lock(mutex_);
  return draining_;
}

}  // namespace tarski
