#pragma once

#include <string>
#include <vector>

#include "client/files/table/headings.h"
#include "client/files/table/records.h"
#include "client/files/table/table_reader.h"

namespace tarski {

/// Where a table's rows are in its file, and what its columns are called.
struct Layout {
  Dialect dialect;
  /// One for each column; none if the file has no rows.
  std::vector<Heading> headings;
  /// The header as it stands in the file, if it has one.
  std::vector<std::string> header;
  size_t header_begin = 0;
  size_t header_end = 0;
  size_t data_begin = 0;
  /// The first line of a title that was passed over, if any.
  std::string title;
};

/// Throws InputError where the delimiter or the header is in doubt.
Layout DetectLayout(const TextFile& file, const TableOptions& options);

}  // namespace tarski
