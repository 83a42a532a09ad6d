#include "storage/wire.h"

#include <fmt/core.h>
#include <google/protobuf/stubs/common.h>

#include "algebra/error.h"
#include "storage/wire_texts.h"
#include "tarski/v1/graph.pb.h"

namespace tarski {
namespace {

using Kind = Value::Kind;

// The years 0 to 9999, which is what a date literal can spell.
constexpr int32_t kFirstDate = -719528;
constexpr int32_t kLastDate = 2932896;

[[noreturn]] void Refuse(const std::string& why) { throw Error(ErrorCode::kInvalid, why); }

std::string_view RequireText(std::string_view text) {
  if (!IsUtf8(text)) Refuse("a text is not valid UTF-8");
  return text;
}

std::vector<Value> Items(const v1::ValueList& list) {
  std::vector<Value> items;
  items.reserve(list.values_size());
  for (const v1::Value& item : list.values()) {
    if (item.has_set()) Refuse("a set cannot be inside a tuple or a set");
    items.push_back(FromWire(item));
    if (items.back().is_null()) Refuse("null cannot be inside a tuple or a set");
  }
  return items;
}

template <typename Cell>
void WriteColumn(size_t rows, const Cell& cell, v1::Column& out) {
  out.Clear();
  const Kind kind = rows == 0 ? Kind::kNull : cell(0).kind();
  size_t row = 0;
  if (kind == Kind::kInt) {
    auto& integers = *out.mutable_integers()->mutable_integers();
    integers.Reserve(rows);
    for (; row < rows; ++row) {
      const Value& value = cell(row);
      if (value.kind() != kind) break;
      integers.AddAlreadyReserved(value.integer());
    }
  } else if (kind == Kind::kString || kind == Kind::kObject) {
    const std::string_view class_name = cell(0).class_name();
    if (kind == Kind::kObject) out.mutable_objects()->set_class_name(std::string(class_name));
    v1::Column::Texts& texts = kind == Kind::kObject ? *out.mutable_objects()->mutable_keys() : *out.mutable_texts();
    std::string& utf8 = *texts.mutable_utf8();
    auto& lengths = *texts.mutable_lengths();
    lengths.Reserve(rows);
    for (; row < rows; ++row) {
      const Value& value = cell(row);
      if (value.kind() != kind || (kind == Kind::kObject && value.class_name() != class_name)) break;
      const std::string_view text = value.text().substr(class_name.size());
      utf8.append(text);
      lengths.AddAlreadyReserved(text.size());
    }
  }
  if (row == rows && rows != 0) return;
  v1::ValueList& values = *out.mutable_values();
  values.mutable_values()->Reserve(rows);
  for (row = 0; row < rows; ++row) ToWire(cell(row), *values.add_values());
}

RelationKind KindFromWire(v1::RelationKind kind, const std::string& name) {
  if (kind < v1::RELATION_KIND_CLASS || kind > v1::RELATION_KIND_ATTRIBUTE) {
    Refuse(fmt::format("{} is not said to be a class, an edge or an attribute", SpellName(name)));
  }
  return static_cast<RelationKind>(kind - 1);
}

v1::RelationKind KindToWire(RelationKind kind) { return static_cast<v1::RelationKind>(static_cast<int>(kind) + 1); }

}  // namespace

bool IsUtf8(std::string_view text) {
  return text.size() <= INT32_MAX &&
         google::protobuf::internal::IsStructurallyValidUTF8(text.data(), static_cast<int>(text.size()));
}

void RequireName(std::string_view name, std::string_view role) {
  if (name.empty()) Refuse(fmt::format("{} is empty", role));
  if (name.size() > kMaxNameBytes) Refuse(fmt::format("{} is over the limit of {} bytes", role, kMaxNameBytes));
  if (!IsUtf8(name)) Refuse(fmt::format("{} is not valid UTF-8", role));
}

void RequireTexts(const v1::Column::Texts& texts) {
  const std::string_view utf8 = RequireText(texts.utf8());
  size_t end = 0;
  for (const uint32_t length : texts.lengths()) {
    if (length > kMaxValueBytes - kMaxNameBytes) {
      throw Error(ErrorCode::kExhausted, fmt::format("a value is over the size limit of {} MiB", kMaxValueBytes >> 20));
    }
    end += length;
    if (end < utf8.size() && (utf8[end] & 0xC0) == 0x80) Refuse("a text is not valid UTF-8");
  }
  if (end != utf8.size()) Refuse("the lengths of a column of texts do not add up to its bytes");
}

void ToWire(const Value& value, v1::Value& out) {
  switch (value.kind()) {
    case Kind::kNull:
      return out.Clear();
    case Kind::kBool:
      return out.set_boolean(value.boolean());
    case Kind::kInt:
      return out.set_integer(value.integer());
    case Kind::kFloat:
      return out.set_real(value.number());
    case Kind::kDate:
      return out.set_date(value.days());
    case Kind::kString:
      return out.set_text(std::string(value.text()));
    case Kind::kObject:
      out.mutable_object()->set_class_name(std::string(value.class_name()));
      return out.mutable_object()->set_key(std::string(value.key()));
    case Kind::kLink:
      return out.set_link(SpellLink(value.link()));
    case Kind::kTuple:
    case Kind::kSet: {
      v1::ValueList& list = value.kind() == Kind::kSet ? *out.mutable_set() : *out.mutable_tuple();
      list.Clear();
      for (const Value& item : value.items()) ToWire(item, *list.add_values());
    }
  }
}

Value FromWire(const v1::Value& value) {
  switch (value.kind_case()) {
    case v1::Value::kBoolean:
      return Value::Bool(value.boolean());
    case v1::Value::kInteger:
      return Value::Int(value.integer());
    case v1::Value::kReal:
      return Value::Float(value.real());
    case v1::Value::kDate:
      if (value.date() < kFirstDate || value.date() > kLastDate) Refuse("a date is outside the years 0 to 9999");
      return Value::Date(value.date());
    case v1::Value::kText:
      return Value::String(RequireText(value.text()));
    case v1::Value::kObject:
      RequireName(value.object().class_name(), "the class name of an object");
      return Value::Object(value.object().class_name(), RequireText(value.object().key()));
    case v1::Value::kTuple:
      return Value::Tuple(Items(value.tuple()));
    case v1::Value::kSet:
      return Value::Set(Items(value.set()));
    case v1::Value::kLink:
      Refuse("a link is only for results; match it by its ends and attributes");
    default:
      return {};
  }
}

void ToWire(std::span<const Value> cells, v1::Column& out) {
  WriteColumn(cells.size(), [&](size_t row) -> const Value& { return cells[row]; }, out);
}

void ToWire(const RowBatch& batch, size_t column, size_t begin, size_t end, v1::Column& out) {
  const RowBatch::Column& cells = batch.columns[column];
  if (cells.ids == nullptr) return ToWire(std::span(cells.values + begin, end - begin), out);
  const Id* ids = cells.ids + begin;
  WriteColumn(end - begin, [&](size_t row) -> const Value& { return batch.dictionary[ids[row]]; }, out);
}

std::vector<Value> FromWire(const v1::Column& column) {
  std::vector<Value> cells;
  if (column.has_integers()) {
    for (const int64_t integer : column.integers().integers()) cells.push_back(Value::Int(integer));
  } else if (column.has_texts()) {
    ForEachText(column.texts(), [&](std::string_view text) { cells.push_back(Value::String(text)); });
  } else if (column.has_objects()) {
    const std::string& class_name = column.objects().class_name();
    RequireName(class_name, "the class name of an object");
    ForEachText(column.objects().keys(),
                [&](std::string_view key) { cells.push_back(Value::Object(class_name, key)); });
  } else {
    for (const v1::Value& value : column.values().values()) cells.push_back(FromWire(value));
  }
  return cells;
}

void ToWire(const std::string& name, const CatalogEntry& entry, v1::Relation& out) {
  out.Clear();
  out.set_name(name);
  out.set_kind(KindToWire(entry.kind));
  for (const AttributeDeclaration& declared : entry.declaration.attributes) {
    v1::Relation::Attribute& attribute = *out.add_attributes();
    attribute.set_name(declared.name);
    attribute.set_type(static_cast<v1::ValueType>(static_cast<int>(declared.type) + 1));
    attribute.set_is_set(declared.is_set);
  }
  for (const auto& [from, to] : entry.declaration.ends) {
    v1::Relation::Ends& ends = *out.add_ends();
    ends.set_from_class(from);
    ends.set_to_class(to);
  }
  out.set_single(entry.declaration.single);
  out.set_pairs(entry.pairs.pairs);
  out.set_stored_links(entry.link_sources.pairs);
}

void ToWire(const std::string& name, const View& view, v1::View& out) {
  out.Clear();
  out.set_name(name);
  out.set_kind(KindToWire(view.kind));
  for (const std::string& statement : view.statements) out.add_statements(statement);
}

CatalogEntry FromWire(const v1::Relation& relation) {
  RequireName(relation.name(), "the name of a relation");
  const std::string spelled = SpellName(relation.name());
  CatalogEntry entry{.kind = KindFromWire(relation.kind(), relation.name())};
  if (entry.kind != RelationKind::kEdge && (relation.single() || relation.ends_size() != 0)) {
    Refuse(fmt::format("{} is not an edge, so it cannot declare ends or SINGLE", spelled));
  }
  if (entry.kind == RelationKind::kAttribute && relation.attributes_size() != 0) {
    Refuse(fmt::format("{} is an attribute, so it cannot declare attributes", spelled));
  }
  for (const v1::Relation::Attribute& attribute : relation.attributes()) {
    RequireName(attribute.name(), "an attribute name");
    if (attribute.type() < v1::VALUE_TYPE_STRING || attribute.type() > v1::VALUE_TYPE_DATE) {
      Refuse(fmt::format("{} declares {} without a type", spelled, SpellName(attribute.name())));
    }
    entry.declaration.attributes.push_back(
        {attribute.name(), static_cast<ValueType>(attribute.type() - 1), attribute.is_set()});
  }
  for (const v1::Relation::Ends& ends : relation.ends()) {
    RequireName(ends.from_class(), "a class name");
    RequireName(ends.to_class(), "a class name");
    entry.declaration.ends.emplace_back(ends.from_class(), ends.to_class());
  }
  entry.declaration.single = relation.single();
  return entry;
}

View FromWire(const v1::View& view) {
  RequireName(view.name(), "the name of a view");
  if (view.statements().empty()) Refuse(fmt::format("the view {} has no statement", SpellName(view.name())));
  View result{.kind = KindFromWire(view.kind(), view.name())};
  for (const std::string& statement : view.statements()) result.statements.emplace_back(RequireText(statement));
  return result;
}

}  // namespace tarski
