#pragma once

#include <set>
#include <string>
#include <vector>

#include "algebra/value.h"

namespace tarski::datalog {

/// A set of the kinds of term that stand for values.
using Kinds = uint32_t;
enum Kind : Kinds {
  kBool = 1U << 0,
  kInteger = 1U << 1,      ///< Of 32 bits, which is all that gringo has.
  kOtherNumber = 1U << 2,  ///< `number("2.5")`: equal to itself, but of no size.
  kDate = 1U << 3,
  kString = 1U << 4,
  kOtherString = 1U << 5,  ///< `text("a",9,"b")`, where a string of gringo could not show a character.
  kObject = 1U << 6,
  kTuple = 1U << 7,
  kLink = 1U << 8,
  kNull = 1U << 9,
};

using Variables = std::set<std::string>;

struct Term {
  enum class Form { kVariable, kConstant, kCompound, kOperation };

  static Term Variable(std::string name) { return {Form::kVariable, std::move(name)}; }
  static Term Any() { return Variable("_"); }
  static Term Integer(int64_t value) { return {Form::kConstant, std::to_string(value), {}, kInteger}; }
  static Term Null() { return {Form::kConstant, "null", {}, kNull}; }
  static Term String(std::string_view text);
  static Term Tuple(std::vector<Term> items) { return {Form::kCompound, "", std::move(items), kTuple}; }
  /// `identity` tells parallel links apart.
  static Term OfLink(Term edge, Term source, Term target, Term identity);
  /// `sign` stands between two operands, and around one.
  static Term Operation(std::string sign, std::vector<Term> operands) {
    return {Form::kOperation, std::move(sign), std::move(operands), kInteger};
  }
  /// Of any value but a link or a set.
  static Term Of(const Value& value);

  bool is_variable() const { return form == Form::kVariable; }
  /// The variables in it, but for `_`.
  Variables variables() const;
  void Replace(const std::string& variable, const Term& by);
  std::string Print() const;
  bool operator==(const Term&) const = default;

  Form form = Form::kConstant;
  std::string text;
  std::vector<Term> parts;
  Kinds kind = 0;  ///< Unless it is a variable.
};

std::vector<Term> TermsOf(const Variables& variables);
/// The terms, separated by commas.
std::string Print(const std::vector<Term>& terms);

}  // namespace tarski::datalog
