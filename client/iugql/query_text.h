#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "client/iugql/iugql_file.h"

namespace tarski::iugql {

/// For each relation that exists, whether it is an attribute.
using KnownRelations = std::map<std::string, bool, std::less<>>;

/// A query file as TQL.
struct QueryText {
  /// A statement for each graph.
  std::string script;
  /// Explains each statement, after running those before it. It is meant for a dry run.
  std::string explanation;
  /// The file's quoted texts are parameters, and never part of the script.
  std::map<std::string, std::string> parameters;
  /// The label that `explanation` was written for, from each byte offset on.
  std::map<size_t, Label> origins;
};

/// Throws InputError for a graph that is not a query, or whose `select` or actions name a node that it does not have.
QueryText TranslateQuery(const File& file, KnownRelations relations);

}  // namespace tarski::iugql
