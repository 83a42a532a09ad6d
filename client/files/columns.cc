#include "client/files/columns.h"

#include <utility>

#include "tarski/v1/value.pb.h"

namespace tarski {
namespace {

size_t BytesOf(const Datum& value) {
  size_t bytes = 32 + value.text.size() + value.class_name.size();
  for (const Datum& item : value.items) bytes += BytesOf(item);
  return bytes;
}

}  // namespace

void FromWire(const v1::Value& wire, Datum& value) {
  const auto take_items = [&value](Datum::Kind kind, const v1::ValueList& list) {
    value.kind = kind;
    value.items.resize(list.values_size());
    for (int i = 0; i < list.values_size(); ++i) FromWire(list.values(i), value.items[i]);
  };
  switch (wire.kind_case()) {
    case v1::Value::kBoolean:
      value = Datum::Bool(wire.boolean());
      break;
    case v1::Value::kInteger:
      value.kind = Datum::Kind::kInt;
      value.integer = wire.integer();
      break;
    case v1::Value::kReal:
      value = Datum::Float(wire.real());
      break;
    case v1::Value::kDate:
      value = Datum::Date(wire.date());
      break;
    case v1::Value::kText:
      value.kind = Datum::Kind::kText;
      value.text = wire.text();
      break;
    case v1::Value::kObject:
      value.kind = Datum::Kind::kObject;
      value.class_name = wire.object().class_name();
      value.text = wire.object().key();
      break;
    case v1::Value::kLink:
      value.kind = Datum::Kind::kLink;
      value.text = wire.link();
      break;
    case v1::Value::kTuple:
      take_items(Datum::Kind::kTuple, wire.tuple());
      break;
    case v1::Value::kSet:
      take_items(Datum::Kind::kSet, wire.set());
      break;
    case v1::Value::KIND_NOT_SET:
      value.kind = Datum::Kind::kNull;
      break;
  }
}

void ToWire(const Datum& value, v1::Value& wire) {
  switch (value.kind) {
    case Datum::Kind::kNull:
      return wire.Clear();
    case Datum::Kind::kBool:
      return wire.set_boolean(value.integer != 0);
    case Datum::Kind::kInt:
      return wire.set_integer(value.integer);
    case Datum::Kind::kFloat:
      return wire.set_real(value.real);
    case Datum::Kind::kDate:
      return wire.set_date(static_cast<int32_t>(value.integer));
    case Datum::Kind::kText:
      return wire.set_text(value.text);
    case Datum::Kind::kLink:
      return wire.set_link(value.text);
    case Datum::Kind::kObject:
      wire.mutable_object()->set_class_name(value.class_name);
      return wire.mutable_object()->set_key(value.text);
    case Datum::Kind::kTuple:
    case Datum::Kind::kSet:
      v1::ValueList& list = value.kind == Datum::Kind::kSet ? *wire.mutable_set() : *wire.mutable_tuple();
      for (const Datum& item : value.items) ToWire(item, *list.add_values());
  }
}

size_t ColumnReader::size() const {
  return column_->values().values_size() + column_->integers().integers_size() + column_->texts().lengths_size() +
         column_->objects().keys().lengths_size();
}

bool ColumnReader::Next(Datum& cell) {
  const auto next_text = [&](Datum::Kind kind, const v1::Column::Texts& texts) {
    if (row_ >= texts.lengths_size() || offset_ > texts.utf8().size()) return false;
    cell.kind = kind;
    cell.text.assign(texts.utf8(), offset_, texts.lengths(row_));
    offset_ += texts.lengths(row_++);
    return true;
  };
  cell.kind = Datum::Kind::kNull;
  switch (column_->cells_case()) {
    case v1::Column::kValues:
      if (row_ >= column_->values().values_size()) return false;
      FromWire(column_->values().values(row_++), cell);
      return true;
    case v1::Column::kIntegers:
      if (row_ >= column_->integers().integers_size()) return false;
      cell.kind = Datum::Kind::kInt;
      cell.integer = column_->integers().integers(row_++);
      return true;
    case v1::Column::kTexts:
      return next_text(Datum::Kind::kText, column_->texts());
    case v1::Column::kObjects:
      cell.class_name = column_->objects().class_name();
      return next_text(Datum::Kind::kObject, column_->objects().keys());
    case v1::Column::CELLS_NOT_SET:
      break;
  }
  return false;
}

void ColumnWriter::AddObject(const std::string& class_name, std::string_view key) {
  if (form_ == Form::kEmpty) class_name_ = class_name;
  if (!Packs(Form::kObjects) || class_name != class_name_) return AddLoose(Datum::Object(class_name, key));
  Append(key);
}

void ColumnWriter::Add(const Datum& value) {
  switch (value.kind) {
    case Datum::Kind::kInt:
      return AddInteger(value.integer);
    case Datum::Kind::kText:
      return AddText(value.text);
    case Datum::Kind::kObject:
      return AddObject(value.class_name, value.text);
    default:
      return AddLoose(value);
  }
}

void ColumnWriter::AddLoose(Datum value) {
  if (form_ != Form::kLoose) {
    v1::Column packed;
    MoveTo(packed);
    form_ = Form::kLoose;
    ColumnReader reader(packed);
    for (Datum cell; reader.Next(cell);) AddLoose(cell);
  }
  loose_bytes_ += BytesOf(value);
  loose_.push_back(std::move(value));
}

void ColumnWriter::MoveTo(v1::Column& column) {
  const auto fill = [this](v1::Column::Texts& texts) {
    texts.set_utf8(utf8_);
    texts.mutable_lengths()->Add(lengths_.begin(), lengths_.end());
  };
  if (form_ == Form::kIntegers) {
    column.mutable_integers()->mutable_integers()->Add(integers_.begin(), integers_.end());
  } else if (form_ == Form::kTexts) {
    fill(*column.mutable_texts());
  } else if (form_ == Form::kObjects) {
    column.mutable_objects()->set_class_name(class_name_);
    fill(*column.mutable_objects()->mutable_keys());
  } else {
    v1::ValueList& list = *column.mutable_values();
    for (const Datum& value : loose_) ToWire(value, *list.add_values());
  }
  form_ = Form::kEmpty;
  integers_.clear();
  utf8_.clear();
  lengths_.clear();
  loose_.clear();
  loose_bytes_ = 0;
}

}  // namespace tarski
