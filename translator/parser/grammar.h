#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "translator/parser/tokens.h"
#include "translator/syntax.h"

/// The rules of TQL's grammar that call each other across files. Each consumes what it returns, or throws Error.
namespace tarski::parser {

// expressions.cc

/// Any word, keywords too, or a name in backticks.
syntax::Name ParseName(Tokens& tokens, std::string_view expected);
syntax::Expression ParseExpression(Tokens& tokens);
/// An operand with its `.name` suffixes: what an update is applied to.
syntax::Expression ParseSubject(Tokens& tokens);
syntax::Expression ParseTerm(Tokens& tokens);
/// `WHERE condition`, if it comes next.
std::optional<syntax::Expression> ParseWhere(Tokens& tokens);
/// `{name: expression, ...}`, if it comes next.
std::vector<syntax::Attribute> ParseAttributes(Tokens& tokens);

// paths.cc

syntax::Path ParsePath(Tokens& tokens);
/// Throws where Cypher's `*` or `*1..3` comes next, and offers the TQL spelling, with `step` as the path repeated.
[[noreturn]] void RefuseCypherRange(Tokens& tokens, std::string_view step);
/// What follows YIELD.
std::vector<syntax::Yield> ParseYields(Tokens& tokens);

// patterns.cc

/// A node that starts with `[2]` has a count where it is matched, and is a tuple where it is added.
enum class Use { kMatched, kAdded };
syntax::Chain ParseChain(Tokens& tokens, Use use);
syntax::Pattern ParsePattern(Tokens& tokens);
/// `{ pattern UNION ... }`.
std::vector<syntax::Pattern> ParseBranches(Tokens& tokens);

// schema.cc

/// From CREATE CLASS or CREATE EDGE on.
syntax::Declare ParseDeclare(Tokens& tokens);
syntax::Drop ParseDrop(Tokens& tokens);

// advice.cc

/// The TQL way, where the next token starts something that another language has and TQL lacks. Else "".
std::string_view Advise(const Tokens& tokens);

}  // namespace tarski::parser
