#pragma once

#include <chrono>
#include <memory>
#include <vector>

#include "algebra/tags/stream.h"

namespace tarski {

/// Runs a stream into a stage, any number of times. It starts on the calling thread, and brings in the workers
/// wherever a step turns out to have made enough work. The stage at the end is never called by two threads at once.
class Pipeline {
 public:
  enum class Threads { kOwn, kAll };

  Pipeline(const Context& context, StreamPtr stream, Demand demand, Stage& end, Threads threads);
  ~Pipeline();

  /// From the single oid without tags.
  void Run();
  void Run(Batch& input);

 private:
  class Exchange;
  class Funnel;
  /// One thread's stages for the steps that threads share.
  struct Lane {
    std::vector<StagePtr> owned;
    std::vector<Stage*> stages;   ///< By step.
    std::vector<Stage*> entries;  ///< The same, or a meter in front of each.
  };

  void OpenLane(Lane& lane, size_t begin, size_t end, Stage& last, bool with_exchanges);
  Lane& LaneOf(unsigned worker);
  bool MayFork(size_t position) const;

  const Context& context_;
  StreamPtr stream_;
  std::vector<const Step*> steps_;
  std::vector<Demand> demands_;  ///< Before each step, and after the last.
  size_t shared_ = 0;            ///< Steps before this one have a stage for each thread.
  bool parallel_;
  bool forked_ = false;
  std::chrono::steady_clock::time_point started_;
  Lane tail_;
  StagePtr funnel_;
  Stage* after_lanes_ = nullptr;
  Stage* first_ = nullptr;
  std::vector<Lane> lanes_;
};

/// Runs a stream once, on all threads, into a function that returns false to stop it.
void RunStream(const Context& context, const StreamPtr& stream, Demand demand, std::function<bool(Batch&)> take);

}  // namespace tarski
