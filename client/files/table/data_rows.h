#pragma once

#include <cstdint>
#include <string>

#include "client/files/table/sample.h"
#include "client/files/table/table_plan.h"

namespace tarski {

/// One pass over the data rows of a table. It passes over blank rows, comments and repeats of the header.
class DataRows {
 public:
  /// All arguments must outlive it.
  DataRows(const TextFile& file, const Layout& layout, const TablePlan& plan, const TableOptions& options);

  /// False after the last row.
  bool Next();

  /// Unless there is a fault: a cell for each column, empty where it has no value.
  const Record& record() const { return record_; }
  /// What is wrong with the shape of the row, or empty.
  const std::string& fault() const { return fault_; }

  /// What has been passed over or dropped so far, as notes for the user.
  std::vector<std::string> Remarks() const;

 private:
  /// How often something was met, and the offset of the first time.
  struct Occurrences {
    void Add(size_t offset) {
      if (count++ == 0) first = offset;
    }

    uint64_t count = 0;
    size_t first = 0;
  };

  bool PassesOver();
  void FitWidth();
  void Require(size_t column, const char* role);

  const TextFile& file_;
  const Layout& layout_;
  const TablePlan& plan_;
  const TableOptions& options_;
  Comments comments_;
  RecordReader reader_;
  Record record_;
  std::string fault_;
  Occurrences comment_lines_;
  Occurrences repeated_headers_;
  Occurrences trimmed_rows_;
};

}  // namespace tarski
