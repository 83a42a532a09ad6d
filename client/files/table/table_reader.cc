#include "client/files/table/table_reader.h"

#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "client/files/graph/graph_builder.h"
#include "client/files/input_error.h"
#include "client/files/reading_progress.h"
#include "client/files/table/column_type.h"
#include "client/files/table/data_rows.h"
#include "client/files/table/node_column.h"
#include "client/files/text/unicode.h"
#include "client/files/wording.h"

namespace tarski {
namespace {

constexpr uint64_t kRejectsShown = 5;
/// Repeated keys are looked for among this many rows, which bounds the memory for it.
constexpr size_t kMostKeysCompared = size_t{4} << 20;

/// Calls `take` for the cell, or for each item of a list.
template <typename Take>
void ForItems(std::string_view cell, bool is_list, Take take) {
  while (!cell.empty()) {
    const std::string_view item = is_list ? cell.substr(0, cell.find(';')) : cell;
    if (const std::string_view kept = is_list ? Trim(item) : item; !kept.empty()) take(kept);
    cell.remove_prefix(std::min(cell.size(), item.size() + 1));
  }
}

Conventions GivenConventions(const TableOptions& options) {
  Conventions given;
  if (!options.decimal.empty()) given.decimal_mark = options.decimal == "," ? ',' : '.';
  if (!options.dates.empty()) {
    given.order = options.dates == "dmy"   ? DateOrder::kDayFirst
                  : options.dates == "mdy" ? DateOrder::kMonthFirst
                                           : DateOrder::kYearFirst;
  }
  return given;
}

/// A first pass finds the type of each attribute, if there are any, and a second sends the rows.
class TableReader {
 public:
  TableReader(const TextFile& file, Layout layout, const TableOptions& options, const PartSink& sink)
      : file_(file),
        options_(options),
        sink_(sink),
        layout_(std::move(layout)),
        plan_(PlanTable(file.name(), layout_, options)),
        builder_(sink) {}

  TableReport Read() {
    if (!options_.edges || !plan_.label) report_.relations = {options_.edges ? options_.type : plan_.first_class};
    DescribeFormat();
    if (!plan_.attributes.empty()) Survey();
    DescribeColumns();
    DeclareNames();
    Send();
    return std::move(report_);
  }

 private:
  std::string Place(size_t offset) const { return fmt::format("line {}", LineAt(file_.text(), offset)); }

  void DescribeFormat() {
    const std::string header = layout_.header.empty() ? "no header" : "header on " + Place(layout_.header_begin);
    report_.format = Joined({file_.storage(), DelimiterName(layout_.dialect.delimiter), header});
    sink_.note(report_.format);
    if (!layout_.title.empty()) sink_.note("passed over what stands above the table: " + Cite(layout_.title));
  }

  /// Goes through the rows, and reports its progress as the stretch from `from` to `to`.
  template <typename Visit>
  void Walk(DataRows& rows, double from, double to, Visit visit) {
    for (ReadingProgress progress(file_, sink_, from, to); rows.Next(); progress.Reach(rows.record().end)) {
      visit(rows.record());
    }
  }

  void Survey() {
    std::vector<ColumnSurvey> surveys;
    surveys.reserve(plan_.attributes.size());
    for (const size_t column : plan_.attributes)
      surveys.emplace_back(plan_.columns[column].type, GivenConventions(options_));
    std::vector<bool> filled(plan_.columns.size());
    std::vector<size_t> keys;
    DataRows rows(file_, layout_, plan_, options_);
    Walk(rows, 0, kSurveyShare, [&](const Record& record) {
      if (!rows.fault().empty()) return options_.reject ? void() : Reject(record, rows.fault());
      for (size_t i = 0; i < surveys.size(); ++i) {
        const size_t column = plan_.attributes[i];
        ForItems(record.cells[column], plan_.columns[column].is_list, [&](std::string_view item) {
          surveys[i].Add(item, record.begin);
          filled[column] = true;
        });
      }
      if (!options_.edges && keys.size() < kMostKeysCompared) {
        keys.push_back(std::hash<std::string_view>()(record.cells[plan_.first]));
      }
    });
    NoteRepeatedKeys(keys);

    const Conventions proven = ColumnSurvey::Proven(surveys);
    std::vector<size_t> kept;
    for (size_t i = 0; i < surveys.size(); ++i) {
      const size_t column = plan_.attributes[i];
      // A delimiter at the end of each line makes a column with neither a name nor a value.
      if (!filled[column] && layout_.headings[column].name.empty() && column != plan_.first) {
        plan_.columns[column].role = Role::kSkipped;
        continue;
      }
      kept.push_back(column);
      readings_.push_back(Decide(surveys[i], proven, plan_.columns[column]));
    }
    plan_.attributes = kept;
  }

  std::string Spell(const ColumnSurvey::Verdict& verdict, const std::string& column) const {
    return fmt::format("{}: {} in column {} {}", Place(verdict.example.offset), Cite(verdict.example.cell),
                       Cite(column), verdict.remark);
  }

  CellReading Decide(const ColumnSurvey& survey, const Conventions& proven, Heading& column) {
    const auto verdict = survey.Decide(proven, layout_.dialect.delimiter == ';', column.name);
    if (!verdict.remark.empty()) {
      const std::string remark = Spell(verdict, column.name);
      if (verdict.ambiguous) throw InputError(file_.name() + ", " + remark);
      sink_.note(remark);
    }
    column.type = verdict.reading.type;
    return verdict.reading;
  }

  void NoteRepeatedKeys(std::vector<size_t>& keys) {
    std::sort(keys.begin(), keys.end());
    const auto repeats = static_cast<uint64_t>(keys.end() - std::unique(keys.begin(), keys.end()));
    if (repeats == 0) return;
    sink_.note(
        fmt::format("the key {} repeats in {}{}; rows with one key are one node, with the values of all (--key "
                    "names another column)",
                    Cite(plan_.columns[plan_.first].name), keys.size() == kMostKeysCompared ? "at least " : "",
                    Count(repeats, "row")));
  }

  void DescribeColumns() {
    static const std::array<std::string, 7> kRoles = {"attribute", "key", "from", "to", "type", "classes", "skipped"};
    std::vector<std::string> described;
    for (const Heading& column : plan_.columns) {
      const std::string& role = kRoles.at(static_cast<size_t>(column.role));
      const bool stored = column.role == Role::kAttribute || column.role == Role::kKey;
      report_.columns.push_back({column.name, role, stored ? column.type : CellType::kAny});
      std::string text = QuotedName(column.name);
      if (stored) text += (column.is_list ? " SET OF " : " ") + TypeName(column.type);
      if (column.role != Role::kAttribute) text += " (" + role + ")";
      if (column.name != "_") described.push_back(text);
    }
    sink_.note("columns: " + Joined(described));
  }

  /// The names exist afterwards even if no row gives them a value.
  void DeclareNames() {
    for (const size_t column : plan_.attributes) builder_.Declare({plan_.columns[column].name, NameKind::kAttribute});
    if (!options_.edges) builder_.Declare({plan_.first_class, NameKind::kClass});
    if (options_.edges && !plan_.label) builder_.Declare({options_.type, NameKind::kEdge});
  }

  void Send() {
    values_.resize(plan_.attributes.size());
    GraphBuilder::Batch* only = plan_.label ? nullptr : &BatchFor("");
    const std::optional<char> decimal_mark = GivenConventions(options_).decimal_mark;
    NodeColumn firsts(plan_.columns[plan_.first], plan_.first_class, decimal_mark);
    NodeColumn seconds(plan_.columns[plan_.second], plan_.second_class, decimal_mark);
    size_t last_row = 0;
    DataRows rows(file_, layout_, plan_, options_);
    Walk(rows, plan_.attributes.empty() ? 0 : kSurveyShare, 1, [&](const Record& record) {
      if (!rows.fault().empty()) return Reject(record, rows.fault());
      if (!ReadValues(record) || !CheckNode(record, plan_.first, firsts)) return;
      if (options_.edges && !CheckNode(record, plan_.second, seconds)) return;
      GraphBuilder::Batch& batch = only != nullptr ? *only : BatchFor(record.cells[*plan_.label]);
      firsts.Add(record.cells[plan_.first], record.begin, batch.first);
      if (options_.edges) seconds.Add(record.cells[plan_.second], record.begin, batch.second);
      for (size_t i = 0; i < values_.size(); ++i) batch.attributes[i].Add(values_[i]);
      builder_.EndRow(batch);
      ++report_.rows;
      last_row = record.begin;
    });
    builder_.Finish();
    for (const std::string& remark : rows.Remarks()) sink_.note(remark);
    for (const NodeColumn* nodes : {&firsts, &seconds}) {
      if (const auto verdict = nodes->Remark(); !verdict.remark.empty()) sink_.note(Spell(verdict, nodes->name()));
    }
    if (report_.rows > 1) NoteTotal(last_row);
  }

  /// False if the row was rejected.
  bool ReadValues(const Record& record) {
    for (size_t i = 0; i < values_.size(); ++i) {
      const Heading& column = plan_.columns[plan_.attributes[i]];
      Datum& value = values_[i];
      value.kind = column.is_list ? Datum::Kind::kSet : Datum::Kind::kNull;
      value.items.clear();
      std::string_view misfit;
      ForItems(record.cells[plan_.attributes[i]], column.is_list, [&](std::string_view item) {
        if (!readings_[i].Read(item, column.is_list ? value.items.emplace_back() : value)) misfit = item;
      });
      if (misfit.empty()) continue;
      Reject(record, fmt::format("{} in column {} is no {}", Cite(misfit), Cite(column.name), TypeName(column.type)));
      return false;
    }
    return true;
  }

  /// False if the row was rejected.
  bool CheckNode(const Record& record, size_t column, const NodeColumn& nodes) {
    if (nodes.Accepts(record.cells[column])) return true;
    Reject(record, fmt::format("{} in column {} is no INT, or needs --decimal", Cite(record.cells[column]),
                               Cite(nodes.name())));
    return false;
  }

  /// A spreadsheet's line of sums has the shape of any other row.
  void NoteTotal(size_t last_row) const {
    Record record;
    RecordReader(file_.text(), layout_.dialect, last_row).Next(record);
    const std::string word = Folded(record.cells[0]);
    if (word != "total" && word != "total:" && word != "totals" && word != "grandtotal" && word != "sum") return;
    sink_.note(fmt::format("{}: the row {} was loaded like the others; if it only sums them up, remove it",
                           Place(last_row), Cite(record.cells[0])));
  }

  /// `label` is the row's cell for its edge or its classes.
  GraphBuilder::Batch& BatchFor(std::string_view label) {
    const absl::string_view key(label.data(), label.size());
    if (const auto found = batches_.find(key); found != batches_.end()) return *found->second;
    GraphBuilder::Shape shape{.classes = {plan_.first_class}};
    for (const size_t column : plan_.attributes) shape.attributes.push_back(plan_.columns[column].name);
    if (options_.edges) {
      shape.edge = plan_.label ? std::string(label) : options_.type;
      if (plan_.label) report_.relations.push_back(shape.edge);
      shape.classes.push_back(plan_.second_class);
      shape.links = !shape.attributes.empty();
    } else {
      ForItems(label, true, [&](std::string_view name) {
        if (std::count(shape.classes.begin(), shape.classes.end(), name) == 0) shape.classes.emplace_back(name);
      });
    }
    return *(batches_[std::string(label)] = &builder_.BatchOf(shape));
  }

  void Reject(const Record& record, const std::string& cause) {
    const std::string_view row = file_.text().substr(record.begin, record.end - record.begin);
    if (!options_.reject) {
      throw InputError(fmt::format(
          "{}, {}: {}\n  {}\nNothing was loaded. Mend the row, or give --skip-bad-rows.", file_.name(),
          Place(record.begin), cause,
          Shorten(Printable(row.substr(0, row.substr(0, 1000).find_first_of("\r\n")).substr(0, 1000)), 160)));
    }
    if (report_.rejected_rows == 0) {
      options_.reject(file_.text().substr(layout_.header_begin, layout_.header_end - layout_.header_begin));
    }
    if (++report_.rejected_rows <= kRejectsShown) sink_.note("skipped " + Place(record.begin) + ": " + cause);
    options_.reject(row);
  }

  static constexpr double kSurveyShare = 0.3;

  const TextFile& file_;
  const TableOptions& options_;
  const PartSink& sink_;
  Layout layout_;
  TablePlan plan_;
  GraphBuilder builder_;
  absl::flat_hash_map<std::string, GraphBuilder::Batch*> batches_;
  /// These two have an item for each attribute.
  std::vector<CellReading> readings_;
  std::vector<Datum> values_;
  TableReport report_;
};

/// Saves the user from a table of one column made of a file in another format.
void RefuseGraphFormats(const TextFile& file) {
  for (const std::string_view start : {"<?xml", "<graphml", "@prefix ", "TARSKI DUMP", "graphtype:"}) {
    if (!file.text().starts_with(start)) continue;
    throw InputError(file.name() + " is no table; load a graph format with `tarski load FILE`");
  }
  if (file.text().starts_with("{\"") || file.text().starts_with("[{"))
    throw InputError(file.name() + " is JSON, not a table");
  if (file.text().substr(0, 8192).find('\0') != std::string_view::npos) {
    throw InputError(file.name() + " holds zero bytes: it is not text, or needs --encoding");
  }
}

}  // namespace

TableReport ReadTable(const TextFile& file, const TableOptions& options, const PartSink& sink) {
  RefuseGraphFormats(file);
  if (!file.guess().empty()) sink.note(file.guess());
  Layout layout = DetectLayout(file, options);
  if (!layout.headings.empty()) return TableReader(file, std::move(layout), options, sink).Read();

  sink.note("the file is empty");
  const std::string& name = options.edges ? options.type : options.class_name;
  if (name.empty()) return {.format = "empty"};
  GraphBuilder(sink).Declare({name, options.edges ? NameKind::kEdge : NameKind::kClass});
  return {.format = "empty", .relations = {name}};
}

}  // namespace tarski
