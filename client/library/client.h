#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "client/library/client_error.h"
#include "tarski/v1/admin.pb.h"
#include "tarski/v1/database.pb.h"
#include "tarski/v1/script.pb.h"

namespace tarski {

/// Receives the results of a script in order. Calls never overlap, but with an embedded database they may come from
/// other threads. An exception cancels the script and comes out of Client::Run.
class ResultHandler {
 public:
  virtual ~ResultHandler() = default;

  virtual void OnPlan(const v1::Plan& /*plan*/) {}
  virtual void OnHeader(const v1::ResultHeader& /*header*/) {}
  virtual void OnBatch(const v1::RowBatch& /*batch*/) {}
  virtual void OnEnd(const v1::ResultEnd& /*end*/) {}

  /// Makes the calls above for the fields that the reply has.
  void Handle(const v1::RunReply& reply);
};

/// A connection to one database. The calls are those of tarski.proto; each blocks, and throws ClientError. Any number
/// of threads may call at once.
class Client {
 public:
  using PartSink = std::function<void(v1::GraphPart part)>;

  virtual ~Client() = default;

  virtual v1::RunSummary Run(const v1::RunRequest& request, ResultHandler& handler) = 0;
  virtual v1::RunSummary RunAlgebra(const v1::AlgebraRequest& request, ResultHandler& handler) = 0;

  /// Calls `produce` on this thread, and commits what it sent when it returns. If it throws, nothing is kept and the
  /// exception comes out. `send` throws if the load has failed. About a megabyte is a good size for a part.
  virtual v1::LoadReply Load(const v1::LoadOptions& options,
                             const std::function<void(const PartSink& send)>& produce) = 0;
  virtual void Export(const std::function<void(const v1::GraphPart& part)>& receive) = 0;
  virtual v1::SchemaReply Schema() = 0;
  virtual void Backup(const std::function<void(std::string_view bytes)>& receive) = 0;
  virtual v1::CheckReply Check() = 0;

  virtual void Ping() = 0;
  virtual v1::StatusReply Status() = 0;
  virtual void StopQuery(uint64_t id) = 0;
  /// Returns the secret.
  virtual std::string CreateToken(const std::string& name, v1::Role role) = 0;
  virtual v1::ListTokensReply ListTokens() = 0;
  virtual void RevokeToken(const std::string& name) = 0;

  /// Makes the calls now under way fail with ERROR_CODE_CANCELLED; later ones are unaffected. From any thread, but not
  /// from a signal handler.
  virtual void Cancel() = 0;
};

struct ConnectOptions {
  std::string address = "127.0.0.1:7411";
  /// The secret of a token, if the server asks for one.
  std::string token;
  bool tls = false;
  /// The PEM text of the certificates to trust in place of the system's. Implies `tls`.
  std::string trusted_certificates;
  std::chrono::milliseconds timeout{1500};
};

/// Returns once the server has answered and accepted the token.
std::unique_ptr<Client> Connect(const ConnectOptions& options);

}  // namespace tarski
