#pragma once

#include "translator/binding/scope.h"

namespace tarski {

/// The value of a literal, a parameter, or a tuple of those. Only a parameter can give a set.
Value ValueOf(const Names& names, const syntax::Expression& constant);
/// The same, where a set makes no sense.
Value OneValueOf(const Names& names, const syntax::Expression& constant);

/// The node for a term: its variable's, or a new one.
Tag BindTerm(Scope& scope, const syntax::Expression& term);
/// Ties the node to the items of a tuple term.
void BindItems(Scope& scope, Tag tuple, const syntax::Expression& term);
/// The item at this position of a tuple of this size.
ScalarPtr ItemOf(ScalarPtr tuple, size_t position, size_t size);

/// `subject.name`, which may be a relation, a label of defined links, or both.
ScalarPtr AttributeOf(Names& names, ScalarPtr subject, const syntax::Name& name, Use use);
/// The label of a defined link.
ScalarPtr LabelOf(ScalarPtr link, const std::string& label);

/// Requires that the term be one of the values of the scalar, an attribute of `subject`.
void BindAttribute(Scope& scope, Tag subject, const ScalarPtr& attribute, const syntax::Expression& term);

/// Throws unless the expression is a term.
void RequireTerm(const syntax::Expression& expression);

}  // namespace tarski
