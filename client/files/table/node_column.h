#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "client/files/columns.h"
#include "client/files/table/column_type.h"
#include "client/files/table/headings.h"

namespace tarski {

/// Turns the cells of a key or an end into nodes, and watches for those that the user may not have meant as text.
class NodeColumn {
 public:
  /// `class_name` is empty for plain values.
  NodeColumn(const Heading& heading, std::string class_name, std::optional<char> decimal_mark)
      : heading_(heading), class_name_(std::move(class_name)), decimal_mark_(decimal_mark) {}

  /// False if the column must hold integers and the cell is not surely one.
  bool Accepts(std::string_view cell) const { return !heading_.as_integers || IntegerIn(cell); }
  /// The cell is accepted, and its row begins at `offset`.
  void Add(std::string_view cell, size_t offset, ColumnWriter& nodes);

  /// What the user should know of a cell, if anything. It continues "'1.0' in column 'id' ...".
  ColumnSurvey::Verdict Remark() const;
  const std::string& name() const { return heading_.name; }

 private:
  std::optional<int64_t> IntegerIn(std::string_view cell) const;
  void NoteText(std::string_view cell, size_t offset);

  const Heading& heading_;
  std::string class_name_;
  std::optional<char> decimal_mark_;
  uint64_t integers_ = 0;
  uint64_t texts_ = 0;
  ColumnSurvey::Example first_text_;
  /// The first integer that is not spelled plainly, such as `1.0` or `1,000`.
  std::optional<ColumnSurvey::Example> respelled_;
};

}  // namespace tarski
