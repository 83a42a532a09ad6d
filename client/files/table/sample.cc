#include "client/files/table/sample.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "client/files/input_error.h"
#include "client/files/table/column_type.h"
#include "client/files/text/unicode.h"

namespace tarski {
namespace {

constexpr size_t kSampleRows = 500;
/// A wrong dialect may open a quote that nothing closes; this bounds the search for its end.
constexpr size_t kSampleBytes = size_t{4} << 20;
constexpr std::string_view kDelimiters = "\t;|,";

Sample::Row Copy(const Record& record) {
  return {record.begin, record.end, {record.cells.begin(), record.cells.end()}, record.fault != nullptr};
}

char DelimiterNamed(const std::string& name) {
  static const std::map<std::string, char> kNames = {{"tab", '\t'},      {"tabs", '\t'},  {"\\t", '\t'},
                                                     {"space", ' '},     {"spaces", ' '}, {"comma", ','},
                                                     {"semicolon", ';'}, {"pipe", '|'}};
  if (const auto found = kNames.find(Lower(name)); found != kNames.end()) return found->second;
  if (name.size() == 1 && name != "\n" && name != "\r" && name != "\"" && IsUtf8(name)) return name[0];
  throw InputError("--delimiter takes one character, or tab or space, not " + Cite(name));
}

char QuoteNamed(const std::string& name) {
  if (name.empty()) return '"';
  if (name == "none") return '\0';
  if (name.size() == 1 && name[0] > ' ') return name[0];
  throw InputError("--quote takes one character, or none, not " + Cite(name));
}

const Sample::Row& FirstRegular(const Sample& sample) {
  return *std::find_if(sample.rows.begin(), sample.rows.end(),
                       [&](const Sample::Row& row) { return !row.faulty && row.cells.size() == sample.width; });
}

/// Whether every comma of the sample is in a number.
bool CommasAreDecimal(const Sample& sample) {
  return std::all_of(sample.rows.begin(), sample.rows.end(), [](const Sample::Row& row) {
    return std::all_of(row.cells.begin(), row.cells.end(),
                       [](const std::string& cell) { return cell.find(',') == std::string::npos || LooksTyped(cell); });
  });
}

/// A delimiter that few rows have, and not the first, is only a character in the cells of a single column.
bool Divides(const Sample& sample) {
  if (sample.width < 2) return false;
  const auto from_first = static_cast<size_t>(&sample.rows.back() - &FirstRegular(sample)) + 1;
  return &FirstRegular(sample) == sample.rows.data() ||
         (sample.regular_rows > 1 && sample.regular_rows * 2 > from_first);
}

Sample BestOf(const TextFile& file, const std::function<Sample(char)>& sample_with) {
  std::vector<Sample> samples;
  for (const char delimiter : kDelimiters) {
    if (Sample sample = sample_with(delimiter); Divides(sample)) samples.push_back(std::move(sample));
  }
  std::stable_sort(samples.begin(), samples.end(),
                   [](const Sample& a, const Sample& b) { return a.regular_rows > b.regular_rows; });

  if (Sample spaced = sample_with(' '); Divides(spaced)) {
    const Sample::Row& first = FirstRegular(spaced);
    const bool rivalled =
        file.text().substr(first.begin, first.end - first.begin).find_first_of(";|,") != std::string::npos;
    if (samples.empty() || (!rivalled && spaced.regular_rows > samples[0].regular_rows &&
                            (samples[0].dialect.delimiter != '\t' || samples[0].width == spaced.width))) {
      return spaced;
    }
  }
  if (samples.empty()) return sample_with(',');
  const Sample& best = samples[0];
  if (samples.size() > 1 && samples[1].regular_rows == best.regular_rows && best.dialect.delimiter != '\t' &&
      !(samples[1].dialect.delimiter == ',' && CommasAreDecimal(best))) {
    throw InputError(fmt::format("{}: both {} and {} divide its rows evenly; say which with --delimiter", file.name(),
                                 DelimiterName(best.dialect.delimiter), DelimiterName(samples[1].dialect.delimiter)));
  }
  return best;
}

}  // namespace

size_t Comments::MarkLength(std::string_view line) const {
  if (!option_.empty()) return option_ != "none" && line.starts_with(option_) ? option_.size() : 0;
  if (line.empty() || (line[0] != '#' && line[0] != '%' && !line.starts_with("//") && !line.starts_with("```")))
    return 0;
  return std::min(line.find_first_not_of(line[0]), line.size());
}

bool Comments::IsSurely(std::string_view line) const {
  const size_t mark = MarkLength(line);
  return mark > 0 &&
         (!option_.empty() || mark == line.size() || line[mark] == ' ' || line[mark] == '\n' || line[mark] == '\r');
}

size_t Sample::Row::filled() const {
  return std::count_if(cells.begin(), cells.end(), [](const std::string& cell) { return !cell.empty(); });
}

Sample::Sample(std::string_view text, size_t offset, const Dialect& dialect, const Comments& comments)
    : dialect(dialect) {
  const std::string_view head = text.substr(0, offset + kSampleBytes);
  RecordReader reader(head, dialect, offset);
  std::map<size_t, size_t> widths;
  for (Record record; rows.size() < kSampleRows && reader.Next(record);) {
    if (const std::string_view line = text.substr(record.begin); comments.IsSurely(line)) {
      reader.SkipFirstLine(record);
      const std::string_view upto = head.substr(0, head.find_first_of("\r\n", record.begin));
      const size_t start = std::min(upto.size(), record.begin + comments.MarkLength(line));
      if (rows.empty()) {
        RecordReader comment(upto, dialect, start);
        if (comment.Next(record) && !record.is_blank()) last_comment = Copy(record);
      }
    } else if (!record.is_blank()) {
      rows.push_back(Copy(record));
      ++(record.fault != nullptr ? faulty_rows : widths[record.cells.size()]);
    }
  }
  for (const auto& [cells, count] : widths) {
    if (width > 1 && count < regular_rows) continue;
    // Among equals the first row's width stands, since it is likely the header.
    if (width > 1 && count == regular_rows && width == rows[0].cells.size()) continue;
    width = cells;
    regular_rows = count;
  }
}

Sample SampleTable(const TextFile& file, const TableOptions& options) {
  const std::string_view text = file.text();
  const Comments comments(options.comment);
  // Excel obeys a first line such as `sep=;`.
  const std::string_view first_line = text.substr(0, text.substr(0, 8).find_first_of("\r\n"));
  const bool announced = first_line.size() == 5 && Lower(first_line).starts_with("sep=");

  const auto sample_with = [&](char delimiter) {
    Dialect dialect{delimiter, QuoteNamed(options.quote), false, !options.keep_spaces};
    Sample sample(text, announced ? first_line.size() : 0, dialect, comments);
    if (text.substr(0, kSampleBytes).find("\\\"") == std::string_view::npos) return sample;
    dialect.backslashes = true;
    Sample escaped(text, announced ? first_line.size() : 0, dialect, comments);
    return sample.faulty_rows > 0 && escaped.faulty_rows == 0 ? escaped : sample;
  };
  if (!options.delimiter.empty()) return sample_with(DelimiterNamed(options.delimiter));
  return announced ? sample_with(first_line.back()) : BestOf(file, sample_with);
}

std::string DelimiterName(char delimiter) {
  static const std::map<char, std::string> kNames = {
      {',', "commas"}, {';', "semicolons"}, {'\t', "tabs"}, {'|', "pipes"}, {' ', "spaces"}};
  return kNames.contains(delimiter) ? kNames.at(delimiter) : Cite({&delimiter, 1});
}

}  // namespace tarski
