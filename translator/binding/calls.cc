#include "translator/binding/calls.h"

#include <fmt/format.h>

#include <map>

namespace tarski {
namespace {

const std::map<std::string, Callee>& Callees() {
  static const std::map<std::string, Callee> kCallees = {
      {"abs", Function::kAbs},        {"greatest", Function::kGreatest}, {"least", Function::kLeast},
      {"lower", Function::kLower},    {"upper", Function::kUpper},       {"char_length", Function::kCharLength},
      {"key", Function::kKey},        {"type", Function::kType},         {"source", Function::kSource},
      {"target", Function::kTarget},  {"size", Scalar::Kind::kSize},     {"classes", Scalar::Kind::kClasses},
      {"count", Aggregation::kCount}, {"sum", Aggregation::kSum},        {"avg", Aggregation::kAverage},
      {"min", Aggregation::kMin},     {"max", Aggregation::kMax},        {"collect", Aggregation::kCollect}};
  return kCallees;
}

[[noreturn]] void RefuseUnknown(const syntax::Expression& call) {
  static const std::map<std::string, std::string_view> kFromCypher = {
      {"labels", "classes"},
      {"tolower", "lower"},
      {"toupper", "upper"},
      {"startnode", "source"},
      {"endnode", "target"},
      {"id", "key"},
      {"elementid", "key"},
      {"coalesce", "a UNION of two queries, one of them with IS EMPTY"},
      {"nodes", "YIELD shortest() AS p, which is the tuple of a path's nodes"},
      {"relationships", "RETURN GRAPH for the edges on a path"},
      {"length", "char_length for a text, or YIELD min(length) for a path"}};
  std::vector<std::string> known;
  for (const auto& [name, callee] : Callees()) known.push_back(name);
  const auto other = kFromCypher.find(call.name);
  throw Error(
      ErrorCode::kUnknownName,
      fmt::format("there is no function named {}{}", SpellName(call.name),
                  other == kFromCypher.end() ? OfferNearest(call.name, known) : fmt::format("; use {}", other->second)),
      call.span);
}

}  // namespace

Callee CalleeOf(const syntax::Expression& call) {
  const auto found = Callees().find(call.name);
  if (found == Callees().end()) RefuseUnknown(call);
  const size_t operands = call.operands.size();
  const bool takes_many = call.name == "greatest" || call.name == "least";
  if (operands != 1 && !(takes_many && operands > 1) && !(call.name == "count" && operands == 0)) {
    throw Error(ErrorCode::kInvalid,
                fmt::format("{} takes {}one operand, not {}", call.name, takes_many ? "at least " : "", operands),
                call.span);
  }
  if (call.distinct && (!IsAggregate(call) || operands == 0)) {
    throw Error(ErrorCode::kInvalid, "DISTINCT belongs before the operand of an aggregate", call.span);
  }
  return found->second;
}

bool IsAggregate(const syntax::Expression& expression) {
  if (expression.kind != syntax::Expression::Kind::kCall) return false;
  const auto found = Callees().find(expression.name);
  return found != Callees().end() && std::holds_alternative<Aggregation>(found->second);
}

Function FunctionOf(syntax::Expression::Kind kind) {
  using Kind = syntax::Expression::Kind;
  static const std::map<Kind, Function> kOperators = {{Kind::kLess, Function::kLess},
                                                      {Kind::kLessEqual, Function::kLessEqual},
                                                      {Kind::kGreater, Function::kGreater},
                                                      {Kind::kGreaterEqual, Function::kGreaterEqual},
                                                      {Kind::kStartsWith, Function::kStartsWith},
                                                      {Kind::kEndsWith, Function::kEndsWith},
                                                      {Kind::kContains, Function::kContains},
                                                      {Kind::kMatches, Function::kMatches},
                                                      {Kind::kNegate, Function::kNegate},
                                                      {Kind::kAdd, Function::kAdd},
                                                      {Kind::kSubtract, Function::kSubtract},
                                                      {Kind::kMultiply, Function::kMultiply},
                                                      {Kind::kDivide, Function::kDivide},
                                                      {Kind::kModulo, Function::kModulo}};
  return kOperators.at(kind);
}

}  // namespace tarski
