#include "server/tokens.h"

#include <fmt/format.h>
#include <openssl/rand.h>
#include <openssl/sha.h>

#include <algorithm>
#include <array>
#include <ctime>
#include <mutex>

#include "algebra/error.h"
#include "storage/store.h"

namespace tarski {
namespace {

/// A token's setting is this and its hash, with a serialised v1::Token as the value.
const std::string kSettingPrefix = "token/";

std::string Hex(const std::array<unsigned char, 32>& bytes) { return fmt::format("{:02x}", fmt::join(bytes, "")); }

std::string Hash(const std::string& secret) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  if (SHA256(reinterpret_cast<const unsigned char*>(secret.data()), secret.size(), digest.data()) == nullptr) {
    throw Error(ErrorCode::kInternal, "OpenSSL could not hash a token");
  }
  return Hex(digest);
}

std::string NewSecret() {
  std::array<unsigned char, 32> bytes{};
  if (RAND_bytes(bytes.data(), bytes.size()) != 1) throw Error(ErrorCode::kInternal, "OpenSSL has no random bytes");
  return "tarski_" + Hex(bytes);
}

bool IsTokenName(std::string_view name) {
  constexpr std::string_view kAllowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.@";
  return !name.empty() && name.size() <= 64 && name.find_first_not_of(kAllowed) == std::string_view::npos;
}

const char* RoleName(v1::Role role) {
  return role == v1::ROLE_ADMIN ? "admin" : role == v1::ROLE_WRITE ? "write" : "read";
}

}  // namespace

void Caller::Require(v1::Role needed) const {
  if (role >= needed) return;
  throw Error(ErrorCode::kDenied, fmt::format("the token `{}` has the role {}, and this needs {}", token_name,
                                              RoleName(role), RoleName(needed)));
}

Tokens::Tokens(Store& store) : store_(store) {
  for (const auto& [key, value] : store.Settings()) {
    if (key.starts_with(kSettingPrefix) && !tokens_[key.substr(kSettingPrefix.size())].ParseFromString(value)) {
      throw Error(ErrorCode::kCorrupt, "a stored token is damaged");
    }
  }
}

bool Tokens::empty() const {
  const std::shared_lock lock(mutex_);
  return tokens_.empty();
}

Caller Tokens::Identify(const Call& call) const {
  const std::shared_lock lock(mutex_);
  if (call.embedded || tokens_.empty()) return {};
  if (call.token.empty()) {
    throw Error(ErrorCode::kUnauthenticated, "this server needs a token; give one with --token or TARSKI_TOKEN");
  }
  // What the time of this search tells is about hashes, which does not help to find a secret.
  const auto found = tokens_.find(Hash(call.token));
  if (found == tokens_.end()) throw Error(ErrorCode::kUnauthenticated, "the token is wrong or has been revoked");
  return {found->second.name(), found->second.role()};
}

Tokens::ByHash::const_iterator Tokens::FindName(const std::string& name) const {
  return std::find_if(tokens_.begin(), tokens_.end(), [&](const auto& entry) { return entry.second.name() == name; });
}

std::string Tokens::Create(const std::string& name, v1::Role role, bool keep_an_admin) {
  if (!IsTokenName(name)) throw Error(ErrorCode::kInvalid, "a token's name is 1 to 64 letters, digits and `_ - . @`");
  if (role < v1::ROLE_READ || role > v1::ROLE_ADMIN) {
    throw Error(ErrorCode::kInvalid, "a token's role is read, write or admin");
  }
  const std::lock_guard lock(mutex_);
  if (FindName(name) != tokens_.end()) {
    throw Error(ErrorCode::kInvalid, fmt::format("there is a token `{}` already; revoke it first", name));
  }
  if (keep_an_admin && tokens_.empty() && role != v1::ROLE_ADMIN) {
    throw Error(ErrorCode::kInvalid, "the first token must have the role admin, or nobody could manage the server");
  }
  v1::Token token;
  token.set_name(name);
  token.set_role(role);
  token.set_created(std::time(nullptr));
  std::string secret = NewSecret();
  const std::string hash = Hash(secret);
  store_.PutSetting(kSettingPrefix + hash, token.SerializeAsString());
  tokens_.emplace(hash, std::move(token));
  return secret;
}

void Tokens::Revoke(const std::string& name, bool keep_an_admin) {
  const std::lock_guard lock(mutex_);
  const auto found = FindName(name);
  if (found == tokens_.end()) {
    std::vector<std::string> names;
    names.reserve(tokens_.size());
    for (const auto& entry : tokens_) names.push_back(entry.second.name());
    throw Error(ErrorCode::kUnknownName, fmt::format("there is no token `{}`{}", name, OfferNearest(name, names)));
  }
  const auto is_admin = [](const auto& entry) { return entry.second.role() == v1::ROLE_ADMIN; };
  if (keep_an_admin && is_admin(*found) && std::count_if(tokens_.begin(), tokens_.end(), is_admin) == 1) {
    throw Error(
        ErrorCode::kInvalid,
        fmt::format("`{}` is the last admin token; create another first, or stop the server and use --db", name));
  }
  store_.PutSetting(kSettingPrefix + found->first, std::nullopt);
  tokens_.erase(found);
}

v1::ListTokensReply Tokens::List() const {
  const std::shared_lock lock(mutex_);
  std::map<std::string, const v1::Token*> by_name;
  for (const auto& entry : tokens_) by_name.emplace(entry.second.name(), &entry.second);
  v1::ListTokensReply reply;
  for (const auto& entry : by_name) *reply.add_tokens() = *entry.second;
  return reply;
}

}  // namespace tarski
