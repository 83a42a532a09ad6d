#include "storage/load_types.h"

#include <charconv>
#include <cmath>
#include <optional>

#include "storage/pair_sort.h"
#include "storage/schema_check.h"
#include "storage/value_codec.h"

namespace tarski::storage {
namespace {

std::string Bare(const Value& value) {
  return value.kind() == Value::Kind::kDate ? SpellDate(value.days()) : Spell(value);
}

/// What the text may mean; the caller checks that it is spelled just so.
Value Guess(std::string_view text, ValueType type) {
  if (type == ValueType::kBool) return Value::Bool(text == "true");
  if (type == ValueType::kDate) return Value::Date(ParseDate(text).value_or(0));
  int64_t integer = 0;
  if (std::from_chars(text.begin(), text.end(), integer).ptr == text.end() || type == ValueType::kInt) {
    return Value::Int(integer);
  }
  double real = 0;
  std::from_chars(text.begin(), text.end(), real);
  return Value::Float(std::isfinite(real) ? real : 0);
}

std::optional<Value> Convert(const Value& value, ValueType type) {
  if (value.kind() == Value::Kind::kObject || value.kind() == Value::Kind::kTuple) return std::nullopt;
  if (type == ValueType::kString) return Value::String(Bare(value));
  if (value.kind() != Value::Kind::kString) return std::nullopt;
  Value guess = Guess(value.text(), type);
  return Bare(guess) == value.text() ? std::optional(std::move(guess)) : std::nullopt;
}

void Follow(const Catalog& catalog, const std::string& holder, StagedLoad::Attributes& attributes, CodeTable& table) {
  const auto entry = catalog.relations.find(holder);
  if (entry == catalog.relations.end()) return;
  for (const AttributeDeclaration& declared : entry->second.declaration.attributes) {
    const auto pairs = attributes.find(declared.name);
    if (pairs == attributes.end()) continue;
    Codes codes;
    std::vector<Id*> cells;
    for (Pair& pair : pairs->second) {
      const std::string_view code = table.codes()[pair.right];
      if (HasType(KindOfCode(code), declared.type)) continue;
      CheckBudget();
      if (const std::optional<Value> converted = Convert(DecodeValue(code), declared.type)) {
        EncodeValue(*converted, codes.bytes);
        codes.EndCode();
        cells.push_back(&pair.right);
      }
    }
    const std::vector<Id> ids = table.Intern(std::move(codes));
    for (size_t i = 0; i < ids.size(); ++i) *cells[i] = ids[i];
  }
}

}  // namespace

void FollowDeclaredTypes(const Catalog& catalog, StagedLoad& load) {
  for (auto& [classes, attributes] : load.node_attributes) {
    for (const std::string& class_name : classes) Follow(catalog, class_name, attributes, load.table);
  }
  for (auto& [name, edge] : load.edges) Follow(catalog, name, edge.attributes, load.table);
}

}  // namespace tarski::storage
