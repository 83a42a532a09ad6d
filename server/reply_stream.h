#pragma once

#include <functional>
#include <vector>

#include "algebra/results.h"
#include "tarski/v1/script.pb.h"

namespace tarski {

/// Turns the results of a script into replies, as few as their size allows: a small answer and its summary are one.
class ReplyStream final : public ResultSink {
 public:
  /// `send` may take the reply's contents, and throws if it cannot go on.
  ReplyStream(const v1::RunOptions& options, std::function<void(v1::RunReply& reply)> send);

  void Begin(const std::vector<std::string>& columns, bool is_graph) override;
  void Rows(const RowBatch& batch) override;
  void End() override;
  void Plan(const PlanReport& plan) override;

  /// Sends a whole result that is held back in the hope of sharing its reply with the summary.
  void FlushEnded();
  /// Sends the last reply.
  void Finish(v1::RunSummary summary);

 private:
  void PackRows();
  void Flush();

  const bool packed_;
  const uint64_t max_rows_;
  const std::function<void(v1::RunReply&)> send_;
  v1::RunReply reply_;
  /// Rows for the next reply, by column.
  std::vector<std::vector<Value>> cells_;
  uint32_t held_rows_ = 0;
  size_t held_bytes_ = 0;
  uint64_t result_rows_ = 0;
};

}  // namespace tarski
