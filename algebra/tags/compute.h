#pragma once

#include "algebra/scalars/evaluator.h"
#include "algebra/tags/stream.h"

/// The steps that evaluate scalars for each oid. `input` may be null.
namespace tarski {

/// `select`: the oids for which the condition holds.
ExpressionPtr Select(Expressions& expressions, const ExpressionPtr& input, const ScalarPtr& condition, double oids);

/// `bind`: each oid with each value of the scalar, as `tag`.
ExpressionPtr Bind(Expressions& expressions, const ExpressionPtr& input, Tag tag, const ScalarPtr& scalar);

/// `compute`: gives each oid the scalar's value as `tag`, be it null or a set.
ExpressionPtr Compute(Expressions& expressions, const ExpressionPtr& input, Tag tag, const ScalarPtr& scalar);

/// `raise`: fails if `tag` holds the error of a path summary for some oid.
ExpressionPtr Raise(Expressions& expressions, const ExpressionPtr& input, Tag tag);

/// `where`: (x, x) for each x for which the condition holds when `tag`, the only one that it reads, is x. Unbounded.
ExpressionPtr Where(Expressions& expressions, Tag tag, const ScalarPtr& condition);

/// For other steps that evaluate scalars: `make` gets them as opened by the machine, and their tags join its reads.
ExpressionPtr AddScalarStep(Expressions& expressions, const ExpressionPtr& input, StepOperator step,
                            std::vector<ScalarPtr> scalars, std::function<Step(std::shared_ptr<const Scalars>)> make);

/// The scalars as text, with commas between them.
std::string PrintScalars(const std::vector<ScalarPtr>& scalars);

}  // namespace tarski
