#pragma once

#include "translator/datalog/body.h"

namespace tarski::datalog {

/// Adds to `body` that the condition holds, or that it does not.
void AddCondition(const syntax::Expression& condition, bool holds, Body& body);

/// Returns a term for each value of the expression in turn, and adds to `body` what binds it.
Term AddValue(const syntax::Expression& expression, Body& body);
/// Whether the expression has exactly one value in every match.
bool HasOneValue(const syntax::Expression& expression, const Body& body);
/// Whether it is an aggregate across matches, and not over a group's variable.
bool GoesAcrossMatches(const syntax::Expression& expression, const Body& body);
/// The variables of the match that the expression reads.
Variables VariablesRead(const syntax::Expression& expression, const Body& body);

/// Adds that the relation, which may be a class, joins the two.
void AddPair(const std::string& relation, const Term& left, const Term& right, Body& body);
/// Binds `number` to how many choices of the `counted` variables a group has.
void CountMembers(const Term& number, const Body::Members& members, const Variables& counted, Span span, Body& body);

}  // namespace tarski::datalog
