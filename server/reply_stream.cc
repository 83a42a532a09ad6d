#include "server/reply_stream.h"

#include <algorithm>
#include <array>

#include "storage/wire.h"

namespace tarski {
namespace {

/// By the size of values in memory, which is more than on the wire. Small enough for the processor's cache.
constexpr size_t kBatchBytes = 256 << 10;

void ToWire(const PlanReport& plan, v1::Plan& out) {
  for (const PlanReport::Step& step : plan.steps) {
    v1::Plan::Step& sent = *out.add_steps();
    sent.set_technique(step.technique);
    sent.set_detail(step.detail);
    for (const std::string& node : step.nodes) sent.add_nodes(node);
    for (const PlanReport::Edge& edge : step.edges) {
      v1::Plan::Edge& sent_edge = *sent.add_edges();
      sent_edge.set_from(edge.from);
      sent_edge.set_to(edge.to);
      sent_edge.set_expression(edge.expression);
    }
  }
  for (const std::string& line : plan.expression) out.add_expression(line);
  for (const PlanReport::Instruction& instruction : plan.code) {
    v1::Plan::Instruction& sent = *out.add_code();
    sent.set_text(instruction.text);
    if (instruction.estimated) sent.set_estimated(*instruction.estimated);
    if (instruction.real) sent.set_real(*instruction.real);
    if (instruction.milliseconds) sent.set_milliseconds(*instruction.milliseconds);
  }
  if (plan.expected_matches) out.set_expected_matches(*plan.expected_matches);
  for (const std::string& warning : plan.warnings) out.add_warnings(warning);
}

}  // namespace

ReplyStream::ReplyStream(const v1::RunOptions& options, std::function<void(v1::RunReply&)> send)
    : packed_(options.packed()),
      max_rows_(options.max_rows() == 0 ? UINT64_MAX : options.max_rows()),
      send_(std::move(send)) {}

void ReplyStream::Plan(const PlanReport& plan) {
  FlushEnded();
  ToWire(plan, *reply_.mutable_plan());
}

void ReplyStream::Begin(const std::vector<std::string>& columns, bool is_graph) {
  FlushEnded();
  v1::ResultHeader& header = *reply_.mutable_header();
  for (const std::string& column : columns) header.add_columns(column);
  header.set_is_graph(is_graph);
  cells_.resize(columns.size());
  result_rows_ = 0;
}

void ReplyStream::Rows(const RowBatch& batch) {
  const size_t wanted = std::min<uint64_t>(batch.rows, max_rows_ - std::min(result_rows_, max_rows_));
  result_rows_ += batch.rows;
  constexpr size_t kBlock = 128;
  std::array<size_t, kBlock> sizes{};
  for (size_t row = 0; row < wanted; ++row) {
    // Copying a value is a locked instruction, which waits for its cache miss. Measuring ahead lets the misses overlap.
    for (size_t ahead = 0; row % kBlock == 0 && ahead < std::min(kBlock, wanted - row); ++ahead) {
      sizes[ahead] = cells_.size() * sizeof(Value);
      for (size_t column = 0; column < cells_.size(); ++column)
        sizes[ahead] += batch.At(row + ahead, column).heap_bytes();
    }
    for (size_t column = 0; column < cells_.size(); ++column) cells_[column].push_back(batch.At(row, column));
    held_bytes_ += sizes[row % kBlock];
    ++held_rows_;
    if (held_bytes_ >= kBatchBytes) {
      PackRows();
      Flush();
    }
  }
}

void ReplyStream::End() {
  PackRows();
  reply_.mutable_end()->set_rows(result_rows_);
  reply_.mutable_end()->set_truncated(result_rows_ > max_rows_);
}

void ReplyStream::FlushEnded() {
  if (reply_.has_end()) Flush();
}

void ReplyStream::Finish(v1::RunSummary summary) {
  *reply_.mutable_summary() = std::move(summary);
  Flush();
}

void ReplyStream::PackRows() {
  if (held_rows_ == 0) return;
  v1::RowBatch& batch = *reply_.mutable_batch();
  batch.set_rows(held_rows_);
  for (std::vector<Value>& cells : cells_) {
    v1::Column& column = *batch.add_columns();
    if (packed_) {
      ToWire(cells, column);
    } else {
      for (const Value& cell : cells) ToWire(cell, *column.mutable_values()->add_values());
    }
    cells.clear();
  }
  held_rows_ = 0;
  held_bytes_ = 0;
}

void ReplyStream::Flush() {
  v1::RunReply reply;
  reply.Swap(&reply_);
  send_(reply);
}

}  // namespace tarski
