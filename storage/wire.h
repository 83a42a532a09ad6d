#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "algebra/catalog.h"
#include "algebra/results.h"
#include "algebra/value.h"

// Values and catalog entries as the messages of proto/. What comes in is validated, and throws Error if it is bad.
namespace tarski {

namespace v1 {
class Column;
class Relation;
class Value;
class View;
}  // namespace v1

inline constexpr size_t kMaxNameBytes = 1024;

bool IsUtf8(std::string_view text);
/// A name is UTF-8, not empty and within the limit. `role` is "a class name" or the like.
void RequireName(std::string_view name, std::string_view role);

void ToWire(const Value& value, v1::Value& out);
/// Gives null, and a set at the top, where the message holds them. Refuses links, and null or sets inside a value.
Value FromWire(const v1::Value& value);

/// Both choose the shortest form that holds the cells.
void ToWire(std::span<const Value> cells, v1::Column& out);
/// Takes the rows from `begin` up to `end` of one column.
void ToWire(const RowBatch& batch, size_t column, size_t begin, size_t end, v1::Column& out);
std::vector<Value> FromWire(const v1::Column& column);

void ToWire(const std::string& name, const CatalogEntry& entry, v1::Relation& out);
void ToWire(const std::string& name, const View& view, v1::View& out);
/// The kind and the declaration; the statistics are left at zero.
CatalogEntry FromWire(const v1::Relation& relation);
View FromWire(const v1::View& view);

}  // namespace tarski
