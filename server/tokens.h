#pragma once

#include <map>
#include <shared_mutex>
#include <string>

#include "server/call.h"
#include "tarski/v1/admin.pb.h"

namespace tarski {

class Store;

/// Who is calling.
struct Caller {
  /// Empty where no token was needed.
  std::string token_name;
  v1::Role role = v1::ROLE_ADMIN;

  /// Throws Error(kDenied) for a weaker role.
  void Require(v1::Role needed) const;
};

/// The named tokens of a database, kept in its store as SHA-256 hashes. A secret is 256 random bits, so a slow hash
/// would add nothing. Any thread may call it.
class Tokens {
 public:
  explicit Tokens(Store& store);

  bool empty() const;
  /// Without any token in the database, everyone is admin. Throws Error(kUnauthenticated).
  Caller Identify(const Call& call) const;

  /// With `keep_an_admin`, these two refuse to leave the database with nobody who can manage it over the network, or
  /// open to all. Create returns the secret.
  std::string Create(const std::string& name, v1::Role role, bool keep_an_admin);
  void Revoke(const std::string& name, bool keep_an_admin);
  v1::ListTokensReply List() const;

 private:
  using ByHash = std::map<std::string, v1::Token>;

  ByHash::const_iterator FindName(const std::string& name) const;

  Store& store_;
  mutable std::shared_mutex mutex_;
  ByHash tokens_;
};

}  // namespace tarski
