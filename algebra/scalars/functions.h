#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "algebra/scalars/scalar.h"
#include "algebra/values.h"

namespace re2 {
class RE2;
}

namespace tarski {

/// As TQL writes it.
std::string_view NameOf(Function function);

/// Whether the function is a comparison, which holds if it holds for some values.
inline bool IsTest(Function function) { return function <= Function::kMatches; }

/// One thread's use of a function on single values.
class FunctionCall {
 public:
  FunctionCall(Function function, std::optional<Span> span, const Values& values);
  ~FunctionCall();

  /// For a comparison.
  bool Holds(const Value& a, const Value& b);
  /// For the rest. Null where the function says nothing of such values; arithmetic throws instead.
  Value Apply(std::span<const Value> operands) const;

 private:
  [[noreturn]] void Fail(const std::string& message) const;
  Value Arithmetic(const Value& a, const Value& b) const;
  Value OnIntegers(int64_t a, int64_t b) const;

  Function function_;
  std::optional<Span> span_;
  const Values& values_;
  std::unique_ptr<re2::RE2> regex_;
};

/// Throws unless the text is a regular expression.
void CheckRegex(std::string_view pattern, std::optional<Span> span);

}  // namespace tarski
