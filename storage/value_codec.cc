#include "storage/value_codec.h"

#include <fmt/core.h>

#include <array>

#include "algebra/error.h"
#include "storage/bytes.h"

namespace tarski::storage {
namespace {

using Kind = Value::Kind;

/// The first byte of a code. That of an integer is kNaturalTag or kNegativeTag plus its length.
constexpr char kBool = 1, kFloat = 2, kDate = 3, kString = 4, kObject = 5, kTuple = 6, kFirstLink = 7, kSerialLink = 8;

[[noreturn]] void Refuse(const Value& value, std::string_view where) {
  throw Error(ErrorCode::kInvalid, fmt::format("{} cannot be stored {}", DescribeKind(value.kind()), where));
}

Value Decode(std::string_view code, Id id, uint32_t depth) {
  ByteReader reader(code);
  const uint64_t tag = reader.Fixed(1);
  switch (KindOfCode(code)) {
    case Kind::kInt: {
      const auto magnitude = static_cast<int64_t>(reader.Fixed(tag % kNaturalTag));
      return Value::Int(tag > kNegativeTag ? ~magnitude : magnitude);
    }
    case Kind::kBool:
      return Value::Bool(reader.Fixed(1) != 0);
    case Kind::kFloat:
      return Value::Float(std::bit_cast<double>(reader.Fixed(8)));
    case Kind::kDate:
      return Value::Date(static_cast<int32_t>(reader.Fixed(4)));
    case Kind::kString:
      return Value::String(reader.rest());
    case Kind::kObject: {
      const std::string_view class_name = reader.Text();
      return Value::Object(class_name, reader.rest());
    }
    case Kind::kTuple: {
      if (depth == kMaxTupleDepth) ThrowDamaged("a tuple nests too deeply");
      std::vector<Value> items;
      while (!reader.done()) items.push_back(Decode(reader.Text(), kNoId, depth + 1));
      return Value::Tuple(std::move(items));
    }
    default:
      return Value::OfLink({std::string(reader.Text()), static_cast<Id>(reader.Fixed(4)),
                            static_cast<Id>(reader.Fixed(4)), tag == kSerialLink ? SerialOf(id) : 0});
  }
}

}  // namespace

std::string StringPrefix() { return {kString}; }

std::string ObjectPrefix(std::string_view class_name) {
  std::string prefix = {kObject};
  PutText(prefix, class_name);
  return prefix;
}

void EncodeLink(std::string_view edge, Id source, Id target, bool has_serial, std::string& out) {
  out += has_serial ? kSerialLink : kFirstLink;
  PutText(out, edge);
  PutFixed(out, uint64_t{source} << 32 | target, 8);
}

void EncodeValue(const Value& value, std::string& out) {
  switch (value.kind()) {
    case Kind::kInt: {
      std::array<char, kMaxIntegerCode> code{};
      out.append(code.data(), EncodeInteger(value.integer(), code.data()));
      return;
    }
    case Kind::kBool:
      return PutFixed(out += kBool, value.boolean() ? 1 : 0, 1);
    case Kind::kFloat:
      return PutFixed(out += kFloat, std::bit_cast<uint64_t>(value.number()), 8);
    case Kind::kDate:
      return PutFixed(out += kDate, static_cast<uint32_t>(value.days()), 4);
    case Kind::kString:
      (out += kString) += value.text();
      return;
    case Kind::kObject:
      PutText(out += kObject, value.class_name());
      out += value.key();
      return;
    case Kind::kTuple:
      out += kTuple;
      for (const Value& item : value.items()) {
        if (item.kind() == Kind::kLink) Refuse(item, "inside a tuple");
        std::string code;
        EncodeValue(item, code);
        PutText(out, code);
      }
      return;
    case Kind::kLink:
      return EncodeLink(value.link().edge, value.link().source, value.link().target, value.link().serial != 0, out);
    case Kind::kNull:
    case Kind::kSet:
      Refuse(value, "as a node or as one value");
  }
}

Value DecodeValue(std::string_view code, Id id) { return Decode(code, id, 0); }

Kind KindOfCode(std::string_view code) {
  static constexpr std::array kKinds = {Kind::kBool,   Kind::kFloat, Kind::kDate, Kind::kString,
                                        Kind::kObject, Kind::kTuple, Kind::kLink, Kind::kLink};
  const uint8_t tag = code.empty() ? 0 : code.front();
  if (tag >= kBool && tag <= kSerialLink) return kKinds[tag - kBool];
  if (tag < kNaturalTag || tag > kNegativeTag + 8) ThrowDamaged("a value is of no known kind");
  return Kind::kInt;
}

}  // namespace tarski::storage
