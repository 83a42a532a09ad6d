#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/files/table/layout.h"

namespace tarski {

/// What each column of a table becomes. Columns count from 0.
struct TablePlan {
  /// With their final names, roles and declared types. A key is also an attribute.
  std::vector<Heading> columns;
  /// The key or the source, and the target.
  size_t first = 0;
  size_t second = 0;
  /// Their classes; empty for ends that are plain values.
  std::string first_class;
  std::string second_class;
  /// The column that names each row's edge, or its further classes.
  std::optional<size_t> label;
  std::vector<size_t> attributes;
  /// Rows need this many cells; the columns beyond have no heading.
  size_t least_cells = 0;
};

/// Throws InputError where the options and the headings do not fit together.
TablePlan PlanTable(const std::string& file_name, const Layout& layout, const TableOptions& options);

}  // namespace tarski
