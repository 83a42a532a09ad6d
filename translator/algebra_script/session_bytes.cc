#include <bit>
#include <cmath>

#include "translator/algebra_script/algebra_script.h"
#include "translator/parser/utf8.h"

// The bytes are the format's version, the oid strategy, the variables and the relations. A number is a varint, a list
// or a text follows its length, and a value follows its kind.
namespace tarski {
namespace {

constexpr uint64_t kVersion = 1;

class Writer {
 public:
  void Number(uint64_t number) {
    for (; number >= 0x80; number >>= 7) bytes_ += static_cast<char>(number | 0x80);
    bytes_ += static_cast<char>(number);
  }
  void Text(std::string_view text) {
    Number(text.size());
    bytes_ += text;
  }
  void Write(const Value& value) {
    Number(static_cast<uint64_t>(value.kind()));
    switch (value.kind()) {
      case Value::Kind::kBool:
        return Number(value.boolean() ? 1 : 0);
      case Value::Kind::kInt:
        return Number(value.integer());
      case Value::Kind::kFloat:
        return Number(std::bit_cast<uint64_t>(value.number()));
      case Value::Kind::kDate:
        return Text(SpellDate(value.days()));
      case Value::Kind::kString:
        return Text(value.text());
      case Value::Kind::kObject:
        Text(value.class_name());
        return Text(value.key());
      case Value::Kind::kTuple:
        Number(value.items().size());
        for (const Value& item : value.items()) Write(item);
        return;
      case Value::Kind::kLink:
        Text(value.link().edge);
        Number(value.link().source);
        Number(value.link().target);
        return Number(value.link().serial);
      case Value::Kind::kNull:
      case Value::Kind::kSet:
        throw Error(ErrorCode::kInvalid, "a session cannot keep a relation that holds a set or null");
    }
  }
  std::string Finish() { return std::move(bytes_); }

 private:
  std::string bytes_;
};

/// Nothing is reserved on the word of a length, so what is read stays in proportion to the bytes.
class Reader {
 public:
  explicit Reader(std::string_view bytes) : rest_(bytes) {}

  static void Require(bool well_formed) {
    if (!well_formed)
      throw Error(ErrorCode::kInvalid, "the state of the algebra session is malformed; start a new one");
  }
  bool done() const { return rest_.empty(); }

  uint64_t Number(uint64_t most = UINT64_MAX) {
    uint64_t number = 0;
    for (int shift = 0;; shift += 7) {
      Require(!rest_.empty() && shift < 64);
      const auto byte = static_cast<uint8_t>(rest_.front());
      rest_.remove_prefix(1);
      number |= uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) break;
    }
    Require(number <= most);
    return number;
  }
  std::string_view Text() {
    const uint64_t size = Number();
    Require(size <= rest_.size() && !parser::FindInvalidUtf8(rest_.substr(0, size)));
    const std::string_view text = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return text;
  }
  std::string Name() {
    const std::string_view name = Text();
    Require(!name.empty());
    return std::string(name);
  }
  Value Read(uint32_t depth = 0) {
    const auto kind = static_cast<Value::Kind>(Number(static_cast<uint64_t>(Value::Kind::kLink)));
    Require(kind != Value::Kind::kNull);
    if (kind == Value::Kind::kBool) return Value::Bool(Number(1) != 0);
    if (kind == Value::Kind::kInt) return Value::Int(static_cast<int64_t>(Number()));
    if (kind == Value::Kind::kString) return Value::String(Text());
    if (kind == Value::Kind::kFloat) {
      const auto real = std::bit_cast<double>(Number());
      Require(std::isfinite(real));
      return Value::Float(real);
    }
    if (kind == Value::Kind::kDate) {
      const auto days = ParseDate(Text());
      Require(days.has_value());
      return Value::Date(*days);
    }
    if (kind == Value::Kind::kObject) {
      const std::string class_name = Name();
      return Value::Object(class_name, Text());
    }
    if (kind == Value::Kind::kLink) {
      return Value::OfLink({Name(), static_cast<Id>(Number(kNoId - 1)), static_cast<Id>(Number(kNoId - 1)), Number()});
    }
    Require(depth < kMaxTupleDepth);
    std::vector<Value> items;
    for (uint64_t left = Number(); left > 0; --left) items.push_back(Read(depth + 1));
    return Value::Tuple(std::move(items));
  }

 private:
  std::string_view rest_;
};

}  // namespace

std::string AlgebraSession::ToBytes() const {
  if (relations.empty() && variables.empty() && !relation_sensitive_oids) return {};
  Writer writer;
  writer.Number(kVersion);
  writer.Number(relation_sensitive_oids ? 1 : 0);
  writer.Number(variables.size());
  for (const auto& [name, value] : variables) {
    writer.Text(name);
    writer.Write(value);
  }
  writer.Number(relations.size());
  for (const auto& [name, pairs] : relations) {
    writer.Text(name);
    writer.Number(pairs.size());
    for (const auto& [left, right] : pairs) {
      writer.Write(left);
      writer.Write(right);
    }
  }
  return writer.Finish();
}

AlgebraSession AlgebraSession::FromBytes(std::string_view bytes) {
  AlgebraSession session;
  if (bytes.empty()) return session;
  Reader reader(bytes);
  Reader::Require(reader.Number() == kVersion);
  session.relation_sensitive_oids = reader.Number(1) != 0;
  for (uint64_t left = reader.Number(); left > 0; --left) {
    const std::string name = reader.Name();
    session.variables[name] = reader.Read();
  }
  for (uint64_t left = reader.Number(); left > 0; --left) {
    Pairs& pairs = session.relations[reader.Name()];
    for (uint64_t pair = reader.Number(); pair > 0; --pair) pairs.push_back({reader.Read(), reader.Read()});
  }
  Reader::Require(reader.done());
  return session;
}

}  // namespace tarski
