#include "algebra/scalars/functions.h"

#include <fmt/format.h>
#include <re2/re2.h>
#include <unicode/bytestream.h>
#include <unicode/casemap.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "algebra/budget.h"

namespace tarski {
namespace {

using Kind = Value::Kind;

std::unique_ptr<RE2> CompileRegex(std::string_view pattern, std::optional<Span> span) {
  const Budget::Scope uncharged(nullptr);
  auto regex = std::make_unique<RE2>(re2::StringPiece(pattern.data(), pattern.size()), RE2::Quiet);
  if (!regex->ok()) throw Error(ErrorCode::kInvalid, "bad regular expression: " + regex->error(), span);
  return regex;
}

Value ChangeCase(std::string_view text, bool to_upper) {
  std::string changed;
  {
    const Budget::Scope uncharged(nullptr);
    icu::StringByteSink<std::string> sink(&changed);
    const icu::StringPiece piece(text.data(), static_cast<int32_t>(text.size()));
    UErrorCode status = U_ZERO_ERROR;
    if (to_upper) {
      icu::CaseMap::utf8ToUpper("", 0, piece, sink, nullptr, status);
    } else {
      icu::CaseMap::utf8ToLower("", 0, piece, sink, nullptr, status);
    }
    if (U_FAILURE(status) != 0) throw Error(ErrorCode::kInternal, u_errorName(status));
  }
  return Value::String(changed);
}

int64_t CountCharacters(std::string_view text) {
  return std::count_if(text.begin(), text.end(), [](char byte) { return (byte & 0xc0) != 0x80; });
}

}  // namespace

std::string_view NameOf(Function function) {
  static constexpr std::array kNames = {"<",    "<=",       ">",      ">=",    "STARTS WITH", "ENDS WITH",   "CONTAINS",
                                        "=~",   "+",        "-",      "*",     "/",           "%",           "negate",
                                        "abs",  "greatest", "least",  "lower", "upper",       "char_length", "key",
                                        "type", "source",   "target", "tuple", "item",        "items"};
  static_assert(kNames.size() == static_cast<size_t>(Function::kItems) + 1);
  return kNames[static_cast<size_t>(function)];
}

void CheckRegex(std::string_view pattern, std::optional<Span> span) { CompileRegex(pattern, span); }

FunctionCall::FunctionCall(Function function, std::optional<Span> span, const Values& values)
    : function_(function), span_(span), values_(values) {}

FunctionCall::~FunctionCall() = default;

void FunctionCall::Fail(const std::string& message) const { throw Error(ErrorCode::kInvalid, message, span_); }

bool FunctionCall::Holds(const Value& a, const Value& b) {
  if (function_ <= Function::kGreaterEqual) {
    if (a.kind() != b.kind() && !(a.is_number() && b.is_number())) return false;
    const std::strong_ordering order = a <=> b;
    if (order == 0) return function_ == Function::kLessEqual || function_ == Function::kGreaterEqual;
    return (order < 0) == (function_ <= Function::kLessEqual);
  }
  if (a.kind() != Kind::kString || b.kind() != Kind::kString) return false;
  if (function_ == Function::kStartsWith) return a.text().starts_with(b.text());
  if (function_ == Function::kEndsWith) return a.text().ends_with(b.text());
  if (function_ == Function::kContains) return a.text().find(b.text()) != std::string_view::npos;
  if (regex_ == nullptr || regex_->pattern() != b.text()) regex_ = CompileRegex(b.text(), span_);
  const Budget::Scope uncharged(nullptr);
  return RE2::FullMatch(re2::StringPiece(a.text().data(), a.text().size()), *regex_);
}

Value FunctionCall::OnIntegers(int64_t a, int64_t b) const {
  int64_t result = 0;
  bool overflow = false;
  if (function_ == Function::kAdd) {
    overflow = __builtin_add_overflow(a, b, &result);
  } else if (function_ == Function::kMultiply) {
    overflow = __builtin_mul_overflow(a, b, &result);
  } else if (function_ == Function::kModulo) {
    result = b == -1 ? 0 : a % b;
  } else if (function_ != Function::kDivide) {
    overflow = __builtin_sub_overflow(a, b, &result);
  } else if (b == -1) {
    overflow = __builtin_sub_overflow(0, a, &result);
  } else if (a % b == 0) {
    result = a / b;
  } else {
    return Value::Float(static_cast<double>(a) / static_cast<double>(b));
  }
  if (overflow) Fail(fmt::format("integer overflow in {} on {} and {}", NameOf(function_), a, b));
  return Value::Int(result);
}

Value FunctionCall::Arithmetic(const Value& a, const Value& b) const {
  for (const Value* operand : {&a, &b}) {
    if (operand->is_number()) continue;
    Fail(fmt::format("arithmetic needs numbers, but {} is {}", Spell(*operand), DescribeKind(operand->kind())));
  }
  if ((function_ == Function::kDivide || function_ == Function::kModulo) && b.number() == 0) Fail("division by zero");
  if (a.kind() == Kind::kInt && b.kind() == Kind::kInt) return OnIntegers(a.integer(), b.integer());
  const double x = a.number();
  const double y = b.number();
  const double result = function_ == Function::kAdd        ? x + y
                        : function_ == Function::kMultiply ? x * y
                        : function_ == Function::kDivide   ? x / y
                        : function_ == Function::kModulo   ? std::fmod(x, y)
                                                           : x - y;
  if (!std::isfinite(result)) Fail(fmt::format("overflow in {} on {} and {}", NameOf(function_), x, y));
  return Value::Float(result);
}

Value FunctionCall::Apply(std::span<const Value> operands) const {
  if (function_ == Function::kTuple) return Value::Tuple({operands.begin(), operands.end()});
  const Value& first = operands[0];
  const Kind kind = first.kind();
  switch (function_) {
    case Function::kNegate:
      return Arithmetic(Value::Int(0), first);
    case Function::kAbs:
      return first.is_number() && first.number() >= 0 ? first : Arithmetic(Value::Int(0), first);
    case Function::kGreatest:
      return *std::max_element(operands.begin(), operands.end());
    case Function::kLeast:
      return *std::min_element(operands.begin(), operands.end());
    case Function::kLower:
    case Function::kUpper:
      return kind == Kind::kString ? ChangeCase(first.text(), function_ == Function::kUpper) : Value();
    case Function::kCharLength:
      return kind == Kind::kString ? Value::Int(CountCharacters(first.text())) : Value();
    case Function::kKey:
      return kind == Kind::kObject ? Value::String(first.key()) : Value();
    case Function::kType:
      return kind == Kind::kLink ? Value::String(first.link().edge) : Value();
    case Function::kSource:
      return kind == Kind::kLink ? values_[first.link().source] : Value();
    case Function::kTarget:
      return kind == Kind::kLink ? values_[first.link().target] : Value();
    case Function::kItem:
      if (kind != Kind::kTuple || std::ssize(first.items()) != operands[2].integer()) return {};
      return first.items()[operands[1].integer()];
    case Function::kItems:
      return kind == Kind::kTuple ? Value::Set({first.items().begin(), first.items().end()}) : first;
    default:
      return Arithmetic(first, operands[1]);
  }
}

}  // namespace tarski
