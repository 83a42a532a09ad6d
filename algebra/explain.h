#pragma once

#include <string>
#include <vector>

#include "algebra/machine.h"
#include "algebra/results.h"

namespace tarski {

/// The expression on one line, cut short where it is very long.
std::string Print(const Expression& expression);

/// Fills in the plan's expression and code; with a profile, real sizes and times too.
void Describe(const Program& program, const Profile* profile, PlanReport& plan);

/// Gives the plan to the sink, and then the same as a result of text lines.
void SendPlan(const PlanReport& plan, const Context& context, ResultSink& sink);
/// A result of one column with a row for each line.
void SendLines(const std::string& column, const std::vector<std::string>& lines, const Context& context,
               ResultSink& sink);

/// An estimate in few digits, such as `1200` or `3.5e9`.
std::string SpellEstimate(double size);

}  // namespace tarski
