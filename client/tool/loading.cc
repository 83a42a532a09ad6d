#include "client/tool/loading.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>

#include "client/files/columns.h"
#include "client/files/input_error.h"
#include "client/files/text/unicode.h"
#include "client/library/client.h"
#include "client/output/result_writer.h"
#include "client/tool/interrupt.h"
#include "client/tool/progress_bar.h"

namespace tarski {
namespace {

/// Counts the rows of a load, and shows the first few of its first few kinds.
class Preview {
 public:
  void Add(const v1::GraphPart& part) {
    if (part.has_nodes()) {
      const v1::NodeBatch& nodes = part.nodes();
      const std::string classes = Joined({nodes.classes().begin(), nodes.classes().end()}, ":");
      node_rows_ += Keep({classes.empty() ? "node" : classes}, {&nodes.nodes()}, nodes.attributes());
    } else if (part.has_edges()) {
      const v1::EdgeBatch& edges = part.edges();
      edge_rows_ += Keep({edges.edge() + " from", "to"}, {&edges.sources(), &edges.targets()}, edges.attributes());
    }
  }

  void Show() const {
    OutputFile out;
    const auto writer = MakeResultWriter({}, out);
    for (const Table& table : tables_) {
      writer->Begin(table.names, false);
      for (const auto& row : table.rows) writer->Row(row);
      writer->End(table.count);
    }
    out.Flush();
  }

  v1::LoadSummary Summary() const {
    v1::LoadSummary summary;
    summary.set_node_rows(node_rows_);
    summary.set_edge_rows(edge_rows_);
    return summary;
  }

 private:
  static constexpr size_t kTables = 8;
  static constexpr size_t kRows = 10;

  struct Table {
    std::vector<std::string> names;
    std::vector<std::vector<Datum>> rows;
    uint64_t count = 0;
  };

  /// Returns the number of rows.
  template <typename Attributes>
  uint64_t Keep(std::vector<std::string> names, const std::vector<const v1::Column*>& ends,
                const Attributes& attributes) {
    std::vector<ColumnReader> columns;
    columns.reserve(ends.size() + attributes.size());
    for (const v1::Column* end : ends) columns.emplace_back(*end);
    for (const v1::AttributeColumn& attribute : attributes) {
      names.push_back(attribute.name());
      columns.emplace_back(attribute.cells());
    }
    const uint64_t count = columns[0].size();
    auto table = std::find_if(tables_.begin(), tables_.end(), [&](const Table& kept) { return kept.names == names; });
    if (table == tables_.end() && tables_.size() == kTables) return count;
    if (table == tables_.end()) table = tables_.insert(table, {names});
    table->count += count;
    while (table->rows.size() < std::min<uint64_t>(kRows, table->count)) {
      std::vector<Datum>& row = table->rows.emplace_back(columns.size());
      for (size_t i = 0; i < row.size(); ++i) columns[i].Next(row[i]);
    }
    return count;
  }

  std::vector<Table> tables_;
  uint64_t node_rows_ = 0;
  uint64_t edge_rows_ = 0;
};

std::string Describe(const v1::LoadSummary& summary) {
  constexpr int kMostClasses = 10;
  std::vector<std::string> rows;
  if (summary.node_rows() > 0) rows.push_back(Count(summary.node_rows(), "node row"));
  if (summary.edge_rows() > 0) rows.push_back(Count(summary.edge_rows(), "edge row"));
  std::vector<std::string> counts;
  if (summary.new_pairs() > 0) counts.push_back(Count(summary.new_pairs(), "new pair"));
  if (summary.new_links() > 0) counts.push_back(Count(summary.new_links(), "new link"));
  if (summary.repeated_rows() > 0) counts.push_back(Count(summary.repeated_rows(), "repeated row") + " collapsed");
  if (summary.classes_size() > kMostClasses) {
    counts.push_back("new members of " + Count(summary.classes_size(), "class", "classes"));
  } else {
    for (const auto& added : summary.classes()) {
      counts.push_back(Grouped(added.new_members()) + " new to " + QuotedName(added.class_name()));
    }
  }
  if (summary.new_attribute_values() > 0)
    counts.push_back(Count(summary.new_attribute_values(), "new attribute value"));
  return (rows.empty() ? "0 rows" : Joined(rows, " and ")) + (counts.empty() ? "" : ": " + Joined(counts));
}

}  // namespace

void Loading::Declare(Options& options) {
  options.Flag("--dry-run", dry_run_, "Read and check everything, show the first rows, and keep nothing");
  options.Flag("-q,--quiet", quiet_, "Report only errors");
  options.Option("--encoding", "NAME", encoding_, "Such as utf-8, utf-16 or windows-1250 [detected]");
}

void Loading::Run(Session& session, const std::function<void(const PartSink&)>& read) const {
  const auto start = std::chrono::steady_clock::now();
  Client* client = Consults(session) ? &session.client() : nullptr;
  const OnInterrupt interrupt([client] {
    if (client != nullptr) client->Cancel();
  });
  const auto stop_if_interrupted = [&interrupt] {
    if (interrupt.happened()) throw CommandError(ExitStatus::kInterrupted, "the load was cancelled");
  };
  ProgressBar bar(!quiet_);
  const auto say = [&](const std::string& line) {
    bar.Hide();
    if (!quiet_) Say(line);
  };
  Preview preview;
  const auto produce = [&](const Client::PartSink& send) {
    read({.part =
              [&](v1::GraphPart& part) {
                if (dry_run_) preview.Add(part);
                send(std::move(part));
              },
          .note = say,
          .progress =
              [&](double fraction) {
                stop_if_interrupted();
                bar.Show(fraction, "reading");
              }});
    stop_if_interrupted();
    bar.Show(1, dry_run_ ? "checking" : "committing");
  };

  v1::LoadSummary summary;
  if (client == nullptr) {
    produce([](const v1::GraphPart&) {});
    summary = preview.Summary();
  } else {
    v1::LoadOptions options;
    options.set_dry_run(dry_run_);
    try {
      summary = client->Load(options, produce).summary();
    } catch (const ClientError&) {
      stop_if_interrupted();
      throw;
    }
  }
  bar.Hide();
  if (dry_run_) preview.Show();
  const std::chrono::duration<double, std::milli> time = std::chrono::steady_clock::now() - start;
  say(dry_run_ ? "dry run, nothing was kept; it would load " + Describe(summary)
               : fmt::format("loaded {} ({} ms)", Describe(summary), Grouped(static_cast<uint64_t>(time.count()))));
}

void RequireUtf8(const std::vector<std::string>& arguments) {
  for (const std::string& argument : arguments) {
    if (!IsUtf8(argument)) throw CommandError(ExitStatus::kUsage, Cite(argument) + " is not UTF-8");
  }
}

}  // namespace tarski
