#pragma once

#include <string>
#include <vector>

#include "translator/datalog/body.h"

namespace tarski::datalog {

/// Adds the rules by which `predicate` holds the values of `items` in the matches of a clause. An item without a value
/// gives `null`, and one with several gives a row for each.
void AddRows(const syntax::Match& match, const std::vector<const syntax::Expression*>& items,
             const std::string& predicate, Statement& statement);

/// The variables that `RETURN *` lists.
std::vector<syntax::Expression> StarItems(const syntax::Match& match, Span span, Statement& statement);

}  // namespace tarski::datalog
