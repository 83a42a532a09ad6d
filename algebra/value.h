#pragma once

#include <atomic>
#include <compare>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace tarski {

/// A value's number in the dictionary. Equal values have equal ids; ids are dense and say nothing of value order.
using Id = uint32_t;
using Ids = std::span<const Id>;
/// In a column: no value.
inline constexpr Id kNoId = UINT32_MAX;

/// Limits on one value. Text counts its bytes, and each item of a tuple eight more.
inline constexpr size_t kMaxValueBytes = size_t{16} << 20;
inline constexpr uint32_t kMaxTupleDepth = 32;

/// One occurrence of an edge. `serial` is 0 for the link that a bare pair is, and unique in the database otherwise.
struct Link {
  std::string edge;
  Id source = kNoId;
  Id target = kNoId;
  uint64_t serial = 0;

  auto operator<=>(const Link&) const = default;
};

/// An immutable value: sixteen bytes, cheap to copy and safe to share between threads.
class Value {
 public:
  /// In value order, but that integers and floats interleave. Null and sets occur in results only.
  enum class Kind : uint8_t { kBool, kInt, kFloat, kDate, kNull, kString, kObject, kTuple, kLink, kSet };

  Value() = default;  ///< Null.
  static Value Bool(bool value) { return {Kind::kBool, value ? 1 : 0}; }
  static Value Int(int64_t value) { return {Kind::kInt, value}; }
  /// A whole float becomes the integer. Throws on infinity and NaN.
  static Value Float(double value);
  static Value Date(int32_t days_since_1970) { return {Kind::kDate, days_since_1970}; }
  /// These three throw beyond the limits above.
  static Value String(std::string_view text);
  static Value Object(std::string_view class_name, std::string_view key);
  static Value Tuple(std::vector<Value> items);
  static Value OfLink(Link link);
  /// Sorts the members and drops repeats.
  static Value Set(std::vector<Value> members);

  Value(const Value& other) : kind_(other.kind_), data_(other.data_) {
    if (boxed()) data_.box->owners.fetch_add(1, std::memory_order_relaxed);
  }
  Value(Value&& other) noexcept : kind_(std::exchange(other.kind_, Kind::kNull)), data_(other.data_) {}
  Value& operator=(Value other) noexcept {
    std::swap(kind_, other.kind_);
    std::swap(data_, other.data_);
    return *this;
  }
  ~Value() {
    if (boxed()) Release();
  }

  Kind kind() const { return kind_; }
  bool is_null() const { return kind_ == Kind::kNull; }
  bool is_number() const { return kind_ == Kind::kInt || kind_ == Kind::kFloat; }

  /// Each accessor requires its kind.
  bool boolean() const { return data_.integer != 0; }
  int64_t integer() const { return data_.integer; }
  double number() const { return kind_ == Kind::kInt ? static_cast<double>(data_.integer) : data_.real; }
  int32_t days() const { return static_cast<int32_t>(data_.integer); }
  std::string_view text() const;
  std::string_view class_name() const;
  std::string_view key() const;
  std::span<const Value> items() const;  ///< Of a tuple or a set.
  const Link& link() const;

  /// About how many bytes the value holds beyond its own sixteen.
  size_t heap_bytes() const;
  size_t Hash() const;

  /// Value order, with sets and then null last.
  friend std::strong_ordering operator<=>(const Value& a, const Value& b);
  friend bool operator==(const Value& a, const Value& b) { return a.kind_ == b.kind_ && (a <=> b) == 0; }
  template <typename State>
  friend State AbslHashValue(State state, const Value& value) {
    return State::combine(std::move(state), value.Hash());
  }

 private:
  struct Box {
    std::atomic<uint32_t> owners{1};
  };
  struct TextBox;
  struct ItemsBox;
  struct LinkBox;
  union Data {
    int64_t integer;
    double real;
    Box* box;
  };

  Value(Kind kind, int64_t integer) : kind_(kind), data_{.integer = integer} {}
  Value(Box* box, Kind kind) : kind_(kind), data_{.box = box} {}
  static Value Text(Kind kind, std::string_view head, std::string_view tail);
  bool boxed() const { return kind_ > Kind::kNull; }
  void Release() noexcept;

  Kind kind_ = Kind::kNull;
  Data data_{.integer = 0};
};

/// The value as TQL would write it, for messages and plans.
std::string Spell(const Value& value);
/// A name as TQL would write it, in backticks where it needs them.
std::string SpellName(std::string_view name);
/// The opaque text of a link, such as `flight#17`.
std::string SpellLink(const Link& link);
/// YYYY-MM-DD and back.
std::string SpellDate(int32_t days_since_1970);
std::optional<int32_t> ParseDate(std::string_view text);
/// "an integer", "a string" and so on.
std::string_view DescribeKind(Value::Kind kind);

}  // namespace tarski
