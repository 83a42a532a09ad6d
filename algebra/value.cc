#include "algebra/value.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <new>

#include "algebra/error.h"

namespace tarski {

/// The bytes follow the box. An object's class name is the first `split` of them.
struct Value::TextBox : Box {
  uint32_t size = 0;
  uint32_t split = 0;
  std::string_view bytes() const { return {reinterpret_cast<const char*>(this + 1), size}; }
};
struct Value::ItemsBox : Box {
  uint32_t depth = 1;
  size_t bytes = 0;
  std::vector<Value> items;
};
struct Value::LinkBox : Box {
  Link link;
};

namespace {

constexpr double kTwoTo63 = 9223372036854775808.0;

void RequireSize(size_t bytes) {
  if (bytes > kMaxValueBytes) {
    throw Error(ErrorCode::kExhausted, fmt::format("a value is over the size limit of {} MiB", kMaxValueBytes >> 20));
  }
}

/// Exact: a float value is never an integer of 64 bits, so the two differ.
bool IsBelow(int64_t integer, double real) {
  if (real >= kTwoTo63 || real < -kTwoTo63) return real > 0;
  return integer <= static_cast<int64_t>(std::floor(real));
}

int Rank(Value::Kind kind) { return kind == Value::Kind::kNull ? 100 : static_cast<int>(kind); }

size_t Mix(size_t seed, size_t next) {
  const size_t mixed = (seed ^ next) * 0x9E3779B97F4A7C15ULL;
  return mixed ^ (mixed >> 29);
}

}  // namespace

Value Value::Float(double value) {
  if (!std::isfinite(value)) throw Error(ErrorCode::kInvalid, "overflow: the result is not a finite number");
  if (value == std::floor(value) && value >= -kTwoTo63 && value < kTwoTo63) return Int(static_cast<int64_t>(value));
  Value result(Kind::kFloat, 0);
  result.data_.real = value;
  return result;
}

Value Value::Text(Kind kind, std::string_view head, std::string_view tail) {
  RequireSize(head.size() + tail.size());
  void* memory = ::operator new(sizeof(TextBox) + head.size() + tail.size());
  auto* box = new (memory) TextBox;
  box->size = head.size() + tail.size();
  box->split = head.size();
  std::copy(tail.begin(), tail.end(),
            std::copy(head.begin(), head.end(), static_cast<char*>(memory) + sizeof(TextBox)));
  return {box, kind};
}

Value Value::String(std::string_view text) { return Text(Kind::kString, {}, text); }

Value Value::Object(std::string_view class_name, std::string_view key) { return Text(Kind::kObject, class_name, key); }

Value Value::Tuple(std::vector<Value> items) {
  size_t bytes = 0;
  uint32_t depth = 1;
  for (const Value& item : items) {
    bytes += 8;
    if (item.kind_ == Kind::kString || item.kind_ == Kind::kObject) bytes += item.text().size();
    if (item.kind_ == Kind::kTuple) {
      const auto* inner = static_cast<const ItemsBox*>(item.data_.box);
      bytes += inner->bytes;
      depth = std::max(depth, inner->depth + 1);
    }
  }
  RequireSize(bytes);
  if (depth > kMaxTupleDepth) {
    throw Error(ErrorCode::kExhausted,
                fmt::format("a value is over the size limit: tuples nest at most {} deep", kMaxTupleDepth));
  }
  return {new ItemsBox{{}, depth, bytes, std::move(items)}, Kind::kTuple};
}

Value Value::OfLink(Link link) { return {new LinkBox{{}, std::move(link)}, Kind::kLink}; }

Value Value::Set(std::vector<Value> members) {
  std::sort(members.begin(), members.end());
  members.erase(std::unique(members.begin(), members.end()), members.end());
  return {new ItemsBox{{}, 1, 0, std::move(members)}, Kind::kSet};
}

void Value::Release() noexcept {
  if (data_.box->owners.fetch_sub(1, std::memory_order_acq_rel) != 1) return;
  if (kind_ == Kind::kLink) {
    delete static_cast<LinkBox*>(data_.box);
  } else if (kind_ == Kind::kTuple || kind_ == Kind::kSet) {
    delete static_cast<ItemsBox*>(data_.box);
  } else {
    ::operator delete(data_.box);
  }
}

std::string_view Value::text() const { return static_cast<const TextBox*>(data_.box)->bytes(); }
std::string_view Value::class_name() const { return text().substr(0, static_cast<const TextBox*>(data_.box)->split); }
std::string_view Value::key() const { return text().substr(static_cast<const TextBox*>(data_.box)->split); }
std::span<const Value> Value::items() const { return static_cast<const ItemsBox*>(data_.box)->items; }
const Link& Value::link() const { return static_cast<const LinkBox*>(data_.box)->link; }

size_t Value::heap_bytes() const {
  if (!boxed()) return 0;
  if (kind_ == Kind::kLink) return sizeof(LinkBox) + link().edge.size();
  if (kind_ == Kind::kString || kind_ == Kind::kObject) return sizeof(TextBox) + text().size();
  size_t bytes = sizeof(ItemsBox);
  for (const Value& item : items()) bytes += sizeof(Value) + item.heap_bytes();
  return bytes;
}

size_t Value::Hash() const {
  auto hash = static_cast<size_t>(kind_) << 56;
  switch (kind_) {
    case Kind::kNull:
      return hash;
    case Kind::kFloat:
      return Mix(hash, std::hash<double>()(data_.real));
    case Kind::kString:
    case Kind::kObject:
      return Mix(hash, std::hash<std::string_view>()(text()));
    case Kind::kTuple:
    case Kind::kSet:
      for (const Value& item : items()) hash = Mix(hash + 1, item.Hash());
      return hash;
    case Kind::kLink:
      return Mix(Mix(std::hash<std::string>()(link().edge), link().serial),
                 size_t{link().source} << 32 | link().target);
    default:
      return Mix(hash, data_.integer);
  }
}

std::strong_ordering operator<=>(const Value& a, const Value& b) {
  using Kind = Value::Kind;
  using Order = std::strong_ordering;
  if (a.kind_ != b.kind_) {
    if (!a.is_number() || !b.is_number()) return Rank(a.kind_) <=> Rank(b.kind_);
    const bool less = a.kind_ == Kind::kInt ? IsBelow(a.integer(), b.number()) : !IsBelow(b.integer(), a.number());
    return less ? Order::less : Order::greater;
  }
  switch (a.kind_) {
    case Kind::kNull:
      return Order::equal;
    case Kind::kFloat:
      return a.number() < b.number() ? Order::less : a.number() > b.number() ? Order::greater : Order::equal;
    case Kind::kString:
      return a.text() <=> b.text();
    case Kind::kObject:
      return std::pair(a.class_name(), a.key()) <=> std::pair(b.class_name(), b.key());
    case Kind::kTuple:
    case Kind::kSet: {
      const auto left = a.items();
      const auto right = b.items();
      return std::lexicographical_compare_three_way(left.begin(), left.end(), right.begin(), right.end());
    }
    case Kind::kLink:
      return a.link() <=> b.link();
    default:
      return a.integer() <=> b.integer();
  }
}

}  // namespace tarski
