#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "client/files/graph/graph_events.h"
#include "client/files/input_error.h"
#include "client/files/part_sink.h"
#include "client/files/text/text_file.h"

namespace tarski {

/// What the user says of a table. The fields are the flags of `tarski load`; what is left empty is detected. A column
/// is given by its name or by its number from 1.
struct TableOptions {
  bool edges = false;

  std::string class_name;
  std::string key;

  std::string type;
  std::string type_column;
  std::string from;
  std::string to;
  std::string from_class;
  std::string to_class;

  std::optional<bool> header;
  /// Names with commas between them; `_` skips a column.
  std::string columns;
  /// One character, or "tab", "space" and so on.
  std::string delimiter;
  /// One character, or "none".
  std::string quote;
  /// What a comment line begins with, or "none".
  std::string comment;
  std::vector<std::string> nulls;
  bool keep_spaces = false;
  /// "." or ",".
  std::string decimal;
  /// "dmy", "mdy" or "ymd".
  std::string dates;
  /// Each is COLUMN=TYPE.
  std::vector<std::string> types;

  /// The database's relations. An attribute that the class or edge declares is read as that type.
  std::vector<RelationInfo> declarations;
  /// If set, a bad row does not end the load: this gets its text, with the line end, after that of the header.
  std::function<void(std::string_view row)> reject;
};

struct TableReport {
  struct Column {
    std::string name;
    /// "key", "from", "to", "type", "classes", "attribute" or "skipped".
    std::string role;
    /// Of an attribute.
    CellType type = CellType::kAny;
  };

  /// Such as "UTF-8, commas, header on line 1".
  std::string format;
  std::vector<Column> columns;
  /// The class of the nodes, or the names of the edges.
  std::vector<std::string> relations;
  uint64_t rows = 0;
  uint64_t rejected_rows = 0;
};

/// Neither the options nor the header give the class of the nodes, or the name of the edges.
class UnnamedTable : public InputError {
 public:
  using InputError::InputError;
};

/// Sends the nodes or edges of a table to `sink`, with notes on all that was detected. Throws InputError for a bad row
/// and for whatever is ambiguous; parts may have been sent by then.
TableReport ReadTable(const TextFile& file, const TableOptions& options, const PartSink& sink);

}  // namespace tarski
