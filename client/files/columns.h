#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "client/files/datum.h"

namespace tarski {
namespace v1 {
class Column;
class Value;
}  // namespace v1

void FromWire(const v1::Value& wire, Datum& value);
void ToWire(const Datum& value, v1::Value& wire);

/// Reads the cells of a column in order, whichever form it has.
class ColumnReader {
 public:
  explicit ColumnReader(const v1::Column& column) : column_(&column) {}

  size_t size() const;

  /// Returns false, and sets null, after the last cell.
  bool Next(Datum& cell);

 private:
  const v1::Column* column_;
  int row_ = 0;
  size_t offset_ = 0;
};

/// Gathers the cells of a column, in a packed form for as long as they are of one kind.
class ColumnWriter {
 public:
  void AddInteger(int64_t value) {
    if (!Packs(Form::kIntegers)) return AddLoose(Datum::Int(value));
    integers_.push_back(value);
  }
  void AddText(std::string_view text) {
    if (!Packs(Form::kTexts)) return AddLoose(Datum::Text(text));
    Append(text);
  }
  void AddObject(const std::string& class_name, std::string_view key);
  void Add(const Datum& value);

  /// About the size of the cells, here and on the wire.
  size_t bytes() const { return integers_.size() * 8 + utf8_.size() + lengths_.size() * 4 + loose_bytes_; }

  /// Leaves this empty.
  void MoveTo(v1::Column& column);

 private:
  enum class Form { kEmpty, kIntegers, kTexts, kObjects, kLoose };

  bool Packs(Form form) {
    if (form_ == Form::kEmpty) form_ = form;
    return form_ == form;
  }
  void Append(std::string_view text) {
    utf8_ += text;
    lengths_.push_back(static_cast<uint32_t>(text.size()));
  }
  void AddLoose(Datum value);

  Form form_ = Form::kEmpty;
  std::vector<int64_t> integers_;
  std::string class_name_;
  std::string utf8_;
  std::vector<uint32_t> lengths_;
  std::vector<Datum> loose_;
  size_t loose_bytes_ = 0;
};

}  // namespace tarski
