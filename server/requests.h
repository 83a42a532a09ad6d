#pragma once

#include <pthread.h>

#include <chrono>
#include <condition_variable>
#include <functional>
#include <list>
#include <mutex>
#include <string>
#include <string_view>

#include "algebra/budget.h"
#include "server/call.h"
#include "server/settings.h"
#include "server/tokens.h"

namespace tarski {

class Requests;
class Runtime;

/// Readers and writers are admitted apart, so that writers who wait for their turn never keep a reader out.
enum class Lane { kRead, kWrite };

/// A call that does real work, for as long as it is known to Requests.
class Request {
 public:
  using Clock = std::chrono::steady_clock;

  struct Description {
    std::string_view kind;
    std::string_view text;
    Caller caller;
    /// 0 for none.
    std::chrono::milliseconds timeout{0};
  };

  /// Throws if the server is draining.
  Request(Requests& requests, const Call& call, Description description);
  ~Request();
  Request(const Request&) = delete;
  Request& operator=(const Request&) = delete;

  /// Waits for a place to run, first come first served. Throws if the queue is full or the budget is stopped.
  void Admit(Lane lane);
  /// Runs a read or write that may wait for the client, and passes on its result. If that takes long, the request
  /// gives up its place and queues again afterwards; if it takes too long, the client is disconnected.
  bool Exchange(const std::function<bool()>& transfer);
  /// For a request whose work is done and must be reported: the deadline no longer applies.
  void LiftDeadline();

  /// What the client should hear in place of the budget's own words, or nothing.
  std::string stop_reason() const;
  uint64_t id() const { return id_; }
  double seconds() const { return std::chrono::duration<double>(Clock::now() - started_).count(); }
  const Description& description() const { return description_; }

  Budget budget;

 private:
  friend class Requests;
  enum class State { kStarting, kQueued, kRunning, kParked };

  void WaitForPlace(std::unique_lock<std::mutex>& lock);
  void Stop(Budget::Reason why, std::string words);
  void Confine(bool confined);
  uint64_t memory() const;

  Requests& requests_;
  const Call& call_;
  const Description description_;
  const Clock::time_point started_ = Clock::now();
  const pthread_t thread_ = pthread_self();
  uint64_t id_ = 0;

  // The rest is guarded by the mutex of Requests.
  std::list<Request*>::iterator position_;
  std::condition_variable admitted_;
  State state_ = State::kStarting;
  Lane lane_ = Lane::kRead;
  Clock::time_point deadline_ = Clock::time_point::max();
  std::optional<Clock::time_point> exchanging_since_;
  Budget::Reason stopped_ = Budget::Reason::kNone;
  std::string stop_reason_;
  bool confined_ = false;
};

/// All requests under way: admits them, watches them and stops them. Any thread may call it.
class Requests {
 public:
  /// How often Watch must be called.
  static constexpr std::chrono::milliseconds kWatchPeriod{20};

  struct Counts {
    unsigned running = 0;
    unsigned queued = 0;
    unsigned waiting_for_client = 0;
  };

  Requests(const Settings& settings, Runtime& runtime) : settings_(settings), runtime_(runtime) {}

  /// Acts on deadlines, and on clients that have left or stalled.
  void Watch();
  /// Stops the request that holds the most memory or, if none holds more than `modest`, the oldest: it will have the
  /// most pages of the database in use. Does nothing while an earlier one is still giving its memory back.
  void RelieveMemory(uint64_t modest);
  /// False if there is none of this id.
  bool Stop(uint64_t id, const std::string& reason);
  void StopToken(const std::string& token_name);

  /// Adds those that `viewer` may see.
  void List(const Caller& viewer, v1::StatusReply& status) const;
  Counts Count() const;

  /// See Service::Drain.
  void Drain();
  bool draining() const;

 private:
  friend class Request;

  struct Places {
    unsigned members = 0;  ///< Running, queued or parked.
    unsigned running = 0;
    std::list<Request*> queue;
  };

  Places& places(Lane lane) { return lanes_[static_cast<int>(lane)]; }
  void Vacate(Lane lane);
  void WatchExchange(Request& request, Request::Clock::duration waited);
  /// A thread that wakes on a busy core waits for milliseconds, many times what a small request takes. So while
  /// requests keep arriving, the long ones leave a core to them, unless they are enough to need every core themselves.
  void ShareCores(Request::Clock::time_point now, bool arriving);

  const Settings& settings_;
  Runtime& runtime_;
  mutable std::mutex mutex_;
  std::condition_variable emptied_;
  std::list<Request*> all_;  ///< Oldest first.
  Places lanes_[2];
  uint64_t last_id_ = 0;
  Request::Clock::time_point last_arrival_;
  bool core_is_spared_ = false;
  bool draining_ = false;
};

}  // namespace tarski
