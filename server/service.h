#pragma once

#include <functional>
#include <memory>
#include <string>

#include "server/call.h"
#include "server/settings.h"
#include "tarski/v1/admin.pb.h"
#include "tarski/v1/database.pb.h"
#include "tarski/v1/script.pb.h"

namespace tarski {

class Runtime;

/// Sends one reply, blocking while the caller is slow. Returns false once the caller is gone. Calls never overlap, but
/// may come from different threads.
template <typename Reply>
using ReplyWriter = std::function<bool(const Reply& reply)>;

/// The calls of tarski.proto over one open database, with their tokens, roles and limits, for any transport. Each runs
/// on the calling thread, which needs a stack of 8 MB, and throws Error; see DescribeFailure.
class Service {
 public:
  /// Opens the database.
  Service(const Settings& settings, Runtime& runtime);
  ~Service();

  /// The last reply holds the summary.
  void Run(const Call& call, const v1::RunRequest& request, const ReplyWriter<v1::RunReply>& write);
  void RunAlgebra(const Call& call, const v1::AlgebraRequest& request, const ReplyWriter<v1::RunReply>& write);

  /// `read` gives the next message, or false at the end.
  v1::LoadReply Load(const Call& call, const std::function<bool(v1::LoadRequest& request)>& read);
  void Export(const Call& call, const ReplyWriter<v1::ExportReply>& write);
  v1::SchemaReply Schema(const Call& call);
  void Backup(const Call& call, const ReplyWriter<v1::BackupReply>& write);
  v1::CheckReply Check(const Call& call);

  v1::StatusReply Status(const Call& call);
  void StopQuery(const Call& call, const v1::StopQueryRequest& request);
  v1::CreateTokenReply CreateToken(const Call& call, const v1::CreateTokenRequest& request);
  v1::ListTokensReply ListTokens(const Call& call);
  void RevokeToken(const Call& call, const v1::RevokeTokenRequest& request);

  /// Throws unless the caller has at least this role. For Ping, and for what a transport answers by itself.
  void Authorize(const Call& call, v1::Role role);
  bool has_tokens() const;
  /// In Prometheus's text format.
  std::string Metrics(const Call& call);

  /// Refuses new work, gives what is running `Settings::drain_timeout` to end, stops the rest and waits for it.
  void Drain();
  bool draining() const;

  struct State;

 private:
  std::unique_ptr<State> state_;
};

}  // namespace tarski
