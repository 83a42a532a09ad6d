#pragma once

#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "translator/script.h"

namespace tarski {

/// What one algebra script leaves to the next. It holds values rather than ids, so it outlives any snapshot.
struct AlgebraSession {
  using Pairs = std::vector<std::pair<Value, Value>>;

  std::map<std::string, Pairs, std::less<>> relations;
  /// By name as written, with the underscores.
  std::map<std::string, Value, std::less<>> variables;
  bool relation_sensitive_oids = false;

  /// An empty session gives no bytes.
  std::string ToBytes() const;
  /// The bytes may come from anyone: throws Error(kInvalid) for any that are malformed.
  static AlgebraSession FromBytes(std::string_view bytes);
};

namespace algebra_syntax {
struct Script;
}  // namespace algebra_syntax

/// A parsed script of the Tarski algebra.
class AlgebraScript {
 public:
  /// Throws Error, with a span, for bad syntax and for a script beyond the limits on size and nesting.
  explicit AlgebraScript(std::string text);

  /// Whether the script needs a transaction.
  bool writes() const;

  /// Runs each statement in turn, and throws Error. `session` gives the state at the start and receives the state at
  /// the end; after an error it is as it was. With null, the script starts empty and nothing is kept.
  void Run(const Environment& environment, AlgebraSession* session) const;

 private:
  std::shared_ptr<const algebra_syntax::Script> script_;
};

}  // namespace tarski
