#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace tarski {
namespace v1 {
class GraphPart;
class SchemaReply;
}  // namespace v1

/// A table that was sent to /api/load.
struct TableUpload {
  std::string_view bytes;
  /// The flags of `tarski load`, with underscores for dashes.
  std::map<std::string, std::string> options;
  const v1::SchemaReply& schema;
};

/// How a table was read.
struct TableReading {
  struct Column {
    std::string name;
    std::string role;
    std::string type;
  };
  std::vector<Column> columns;
  std::vector<std::string> notes;
};

/// What the server needs from the client's folder, which it may not include: the page, and the reader of tables.
struct WorkbenchSupplies {
  /// For each of the page's files, a line with its name and size, and then its bytes. Empty if it was not built.
  std::string_view bundle;
  /// Throws Error for a bad table or option.
  std::function<TableReading(const TableUpload& upload, const std::function<void(v1::GraphPart&)>& take)> read_table;
};

/// A program that links client/web has them filled in before `main`.
inline WorkbenchSupplies& Supplies() {
  static WorkbenchSupplies supplies;
  return supplies;
}

}  // namespace tarski
