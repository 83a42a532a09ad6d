#include "client/tool/script_runner.h"

#include <fmt/core.h>

#include <chrono>

#include "client/files/columns.h"
#include "client/files/input_error.h"
#include "client/files/text/unicode.h"
#include "client/library/client.h"
#include "client/tool/interrupt.h"
#include "client/tool/quantity.h"

namespace tarski {
namespace {

class Printer : public ResultHandler {
 public:
  explicit Printer(const OutputOptions& options) : writer_(MakeResultWriter(options, out_)) {}

  void OnHeader(const v1::ResultHeader& header) override {
    row_.resize(header.columns_size());
    writer_->Begin({header.columns().begin(), header.columns().end()}, header.is_graph());
  }

  void OnBatch(const v1::RowBatch& batch) override {
    std::vector<ColumnReader> columns(batch.columns().begin(), batch.columns().end());
    for (uint32_t row = 0; row < batch.rows(); ++row) {
      for (size_t i = 0; i < row_.size(); ++i) columns.at(i).Next(row_[i]);
      writer_->Row(row_);
    }
  }

  void OnEnd(const v1::ResultEnd& end) override {
    writer_->End(end.rows());
    out_.Flush();
  }

 private:
  OutputFile out_;
  std::unique_ptr<ResultWriter> writer_;
  std::vector<Datum> row_;
};

std::string Describe(const v1::Change& change) {
  const bool is_class = change.kind() == v1::RELATION_KIND_CLASS;
  const bool is_edge = change.kind() == v1::RELATION_KIND_EDGE;
  const std::string item = is_class ? "member" : is_edge ? "link" : "value";
  std::vector<std::string> events;
  if (change.created()) events.emplace_back("created");
  if (change.dropped()) events.emplace_back("dropped");
  if (change.added() > 0) events.push_back(Count(change.added(), item) + " added");
  if (change.removed() > 0) events.push_back(Count(change.removed(), item) + " removed");
  return fmt::format("{} {}: {}",
                     change.is_view() ? "view"
                     : is_class       ? "class"
                     : is_edge        ? "edge"
                                      : "attribute",
                     QuotedName(change.name()), events.empty() ? "changed" : Joined(events));
}

std::string Locate(const ScriptText& script, const v1::Position& place, const std::string& message) {
  if (place.begin() < script.preamble.size()) {
    return PointAt("the earlier definitions", script.preamble, place.begin(), place.end(), message);
  }
  const auto shifted = [&](size_t offset) { return offset - script.preamble.size() + script.lines_before; };
  return PointAt(script.file, std::string(script.lines_before, '\n') + script.text, shifted(place.begin()),
                 shifted(place.end()), message);
}

template <typename Request>
v1::RunSummary Run(Session& session, v1::RunSummary (Client::*call)(const Request&, ResultHandler&), Request& request,
                   const ScriptText& script, const ScriptOptions& options) {
  if (const size_t valid = ValidUtf8Prefix(script.text); valid < script.text.size()) {
    throw InputError(PointAt(script.file, script.text, valid, valid + 1, "the script is not UTF-8"));
  }
  request.set_script(script.preamble + script.text);
  v1::RunOptions& run = *request.mutable_options();
  run.set_timeout_ms(MillisecondsOf("--timeout", options.timeout));
  run.set_read_only(options.read_only);
  run.set_dry_run(options.dry_run);
  run.set_max_rows(options.output.max_rows);
  run.set_packed(true);

  Client& client = session.client();
  Printer printer(options.output);
  const OnInterrupt interrupt([&client] { client.Cancel(); });
  try {
    const auto start = std::chrono::steady_clock::now();
    v1::RunSummary summary = (client.*call)(request, printer);
    const std::chrono::duration<double, std::milli> time = std::chrono::steady_clock::now() - start;
    for (const v1::Change& change : summary.changes()) Say(Describe(change));
    if (options.dry_run) Say("dry run: nothing was changed");
    if (options.timing) Say(fmt::format("time: {:.3f} ms", time.count()));
    return summary;
  } catch (const ClientError& error) {
    if (interrupt.happened()) throw CommandError(ExitStatus::kInterrupted, "the query was cancelled");
    const v1::Position* place = error.position();
    if (place == nullptr) throw;
    throw InputError(Locate(script, *place, error.what()));
  }
}

}  // namespace

void ScriptOptions::Declare(Options& options) {
  options.Choice("--format", {"table", "csv", "json", "dot"}, output.format, "How to write results [table]");
  options.Flag("--exact", output.exact, "In CSV, put no ' before text that a spreadsheet would run as a formula");
  options.Flag("--timing", timing, "Report the time from sending the script to its last row");
  options.Option("--timeout", "TIME", timeout, "Give up after this long, such as 5s or 200ms");
  options.Flag("--read-only", read_only, "Refuse a script that writes");
  options.Flag("--dry-run", dry_run, "Report what the script would change, and keep nothing");
}

void RunQuery(Session& session, const ScriptText& script, const ScriptOptions& options,
              const std::map<std::string, std::string>& parameters) {
  v1::RunRequest request;
  request.mutable_literal_parameters()->insert(parameters.begin(), parameters.end());
  Run(session, &Client::Run, request, script, options);
}

void RunAlgebra(Session& session, const ScriptText& script, const ScriptOptions& options, std::string* state) {
  v1::AlgebraRequest request;
  request.set_keep_session(state != nullptr);
  if (state != nullptr) request.set_session(*state);
  const v1::RunSummary summary = Run(session, &Client::RunAlgebra, request, script, options);
  if (state != nullptr) *state = summary.session();
}

}  // namespace tarski
