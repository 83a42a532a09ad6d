#include <filesystem>
#include <optional>

#include "client/files/output_file.h"
#include "client/files/table/table_reader.h"
#include "client/library/client.h"
#include "client/tool/loading.h"

namespace tarski {
namespace {

/// What `load nodes` and `load edges` share.
class LoadTable : public Command {
 public:
  void Run(Session& session) override {
    Check();
    const TextFile file = TextFile::Open(path_, loading_.encoding());
    if (loading_.Consults(session)) {
      const v1::SchemaReply schema = session.client().Schema();
      for (const v1::Relation& relation : schema.relations()) table_.declarations.push_back(RelationInfo::Of(relation));
    }
    if (skip_bad_rows_ || !rejects_path_.empty()) table_.reject = [this](std::string_view row) { Reject(row); };
    if (rejects_path_.empty())
      rejects_path_ = (path_ == "-" || path_.starts_with("/dev/") ? "stdin" : path_) + ".rejects";

    TableReport report;
    loading_.Run(session, [&](const PartSink& sink) {
      report = Read(file, sink);
      if (replace_) Replace(report, sink);
      // Before the commit: if the rejects cannot be kept, nothing is loaded.
      if (rejects_) rejects_->Commit();
    });
    if (report.rejected_rows == 0) return;
    Say("skipped " + Count(report.rejected_rows, "bad row") + (rejects_ ? ", written to " + rejects_path_ : ""));
  }

 protected:
  void DeclareShared(Options& options) {
    options.Argument("FILE", path_, "A table, perhaps gzipped; - is standard input");
    options.Flag("--replace", replace_,
                 table_.edges ? "Swap the edge's links for these, atomically"
                              : "Swap the class's members and their values for these, atomically");
    options.Flag("--skip-bad-rows", skip_bad_rows_, "Load the good rows, and write the others to FILE.rejects");
    options.Option("--rejects", "FILE", rejects_path_, "The same, but write them to this file");
    loading_.Declare(options);
    options.Flag("--header", header_, "The first row names the columns [detected]");
    options.Flag("--no-header", no_header_, "The first row is data");
    options.Option("--columns", "A,B,C", table_.columns, "The names of the columns; _ skips one");
    options.Option("--delimiter", "CHAR", table_.delimiter, "One character, or tab or space [detected]");
    options.Option("--quote", "CHAR", table_.quote, "What quotes a cell, or none [\"]");
    options.Option("--comment", "TEXT", table_.comment, "What begins a comment line, or none [detected]");
    options.Repeated("--null", "TEXT", table_.nulls, "A cell that means no value, such as NA or '\\N'");
    options.Flag("--keep-spaces", table_.keep_spaces, "Keep the spaces around unquoted cells");
    options.Choice("--decimal", {".", ","}, table_.decimal, "The decimal mark [detected]");
    options.Choice("--dates", {"dmy", "mdy", "ymd"}, table_.dates, "The order of day, month and year [detected]");
    options.Repeated("--as", "COLUMN=TYPE", table_.types, "Read a column as string, int, float, bool or date");
  }

  TableOptions table_;

 private:
  void Check() {
    const auto refuse = [](const std::string& cause) { throw CommandError(ExitStatus::kUsage, cause); };
    RequireUtf8({table_.class_name, table_.type, table_.from_class, table_.to_class, table_.columns});
    if (header_ && no_header_) refuse("give either --header or --no-header");
    if (!table_.type.empty() && !table_.type_column.empty()) refuse("give either --type or --type-column");
    if (std::error_code missing; std::filesystem::equivalent(rejects_path_, path_, missing)) {
      refuse("--rejects would overwrite the file being loaded");
    }
    if (header_ || no_header_) table_.header = header_;
  }

  TableReport Read(const TextFile& file, const PartSink& sink) const {
    try {
      return ReadTable(file, table_, NamingFile(sink, file.name()));
    } catch (const UnnamedTable& error) {
      throw CommandError(ExitStatus::kUsage, error.what());
    }
  }

  void Reject(std::string_view row) {
    if (loading_.dry_run() || row.empty()) return;
    if (!rejects_) rejects_.emplace(rejects_path_);
    rejects_->Write(row);
    if (!row.ends_with('\n') && !row.ends_with('\r')) rejects_->Write("\n");
  }

  /// Clearing comes first in a load, wherever it stands among the parts.
  void Replace(const TableReport& report, const PartSink& sink) const {
    for (const std::string& name : report.relations) {
      v1::GraphPart part;
      if (!table_.edges) {
        part.mutable_clear_values()->set_class_name(name);
        for (const TableReport::Column& column : report.columns) {
          if (column.type != CellType::kAny) part.mutable_clear_values()->add_attributes(column.name);
        }
        sink.part(part);
      }
      part.set_clear(name);
      sink.part(part);
    }
  }

  std::string path_;
  Loading loading_;
  bool header_ = false;
  bool no_header_ = false;
  bool replace_ = false;
  bool skip_bad_rows_ = false;
  std::string rejects_path_;
  std::optional<OutputFile> rejects_;
};

class LoadNodes : public LoadTable {
 public:
  void Declare(Options& options) override {
    options.Option("--class", "NAME", table_.class_name, "Each row becomes the object NAME#key, of this class");
    options.Option("--key", "COLUMN", table_.key, "A name, or a number from 1 [id, else the first]");
    DeclareShared(options);
  }
};

class LoadEdges : public LoadTable {
 public:
  void Declare(Options& options) override {
    table_.edges = true;
    options.Option("--type", "NAME", table_.type, "The name of the edge");
    options.Option("--type-column", "COLUMN", table_.type_column, "The column that names each row's edge");
    options.Option("--from", "COLUMN", table_.from, "A name, or a number from 1 [from, source, src, else the first]");
    options.Option("--to", "COLUMN", table_.to, "Likewise [to, target, dst, else the second]");
    options.Option("--from-class", "NAME", table_.from_class, "Each source is the object NAME#cell, of this class");
    options.Option("--to-class", "NAME", table_.to_class, "Likewise each target");
    DeclareShared(options);
  }
};

const Register<LoadNodes> kLoadNodes(
    {"load nodes",
     "Load a table with a row for each node",
     {"tarski load nodes people.csv --class Person",
      R"(tarski load nodes cities.txt --class City --columns code,name,_ --null '\N')"}});

const Register<LoadEdges> kLoadEdges(
    {"load edges",
     "Load a table with a row for each link",
     {"tarski load edges flights.csv --type flight",
      "tarski load edges knows.csv.gz --type knows --from-class Person --to-class Person"}});

}  // namespace
}  // namespace tarski
