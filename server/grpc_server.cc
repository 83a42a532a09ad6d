// gRPC's synchronous server: a call runs on the thread that read it from the socket, which saves a hand-over each way.
#include "server/grpc_server.h"

#include <fmt/core.h>
#include <grpc/support/log.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/resource_quota.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include "algebra/error.h"
#include "server/failure.h"
#include "server/log.h"
#include "server/service.h"
#include "tarski/v1/tarski.grpc.pb.h"

namespace tarski {
namespace {

using grpc::ServerContext;

grpc::StatusCode StatusOf(v1::ErrorCode code) {
  switch (code) {
    case v1::ERROR_CODE_INVALID:
      return grpc::INVALID_ARGUMENT;
    case v1::ERROR_CODE_UNKNOWN_NAME:
      return grpc::NOT_FOUND;
    case v1::ERROR_CODE_SCHEMA:
      return grpc::FAILED_PRECONDITION;
    case v1::ERROR_CODE_CONFLICT:
      return grpc::ABORTED;
    case v1::ERROR_CODE_EXHAUSTED:
      return grpc::RESOURCE_EXHAUSTED;
    case v1::ERROR_CODE_DEADLINE:
      return grpc::DEADLINE_EXCEEDED;
    case v1::ERROR_CODE_CANCELLED:
      return grpc::CANCELLED;
    case v1::ERROR_CODE_UNAUTHENTICATED:
      return grpc::UNAUTHENTICATED;
    case v1::ERROR_CODE_DENIED:
      return grpc::PERMISSION_DENIED;
    case v1::ERROR_CODE_UNAVAILABLE:
      return grpc::UNAVAILABLE;
    case v1::ERROR_CODE_CORRUPT:
      return grpc::DATA_LOSS;
    default:
      return grpc::INTERNAL;
  }
}

Call CallOf(ServerContext& context) {
  Call call{.peer = context.peer(),
            .abandoned = [&context] { return context.IsCancelled(); },
            .disconnect = [&context] { context.TryCancel(); }};
  const auto& metadata = context.client_metadata();
  if (const auto found = metadata.find("authorization"); found != metadata.end()) {
    call.token = BearerToken({found->second.data(), found->second.size()});
  }
  if (const auto left = context.deadline() - std::chrono::system_clock::now(); left < std::chrono::days(365)) {
    call.deadline = std::chrono::steady_clock::now() + left;
  }
  return call;
}

/// The one place where an exception becomes a gRPC status.
grpc::Status Serve(ServerContext* context, const std::function<void(const Call&)>& work, std::string_view script = {}) {
  try {
    work(CallOf(*context));
    return grpc::Status::OK;
  } catch (const std::exception& failure) {
    const v1::Error error = DescribeFailure(failure, script);
    context->AddTrailingMetadata("tarski-error-bin", error.SerializeAsString());
    const v1::Position& at = error.position();
    const std::string where = error.has_position() ? fmt::format("line {}, column {}: ", at.line(), at.column()) : "";
    return {StatusOf(error.code()), where + error.message()};
  }
}

template <typename Reply>
ReplyWriter<Reply> Writer(grpc::ServerWriter<Reply>* writer) {
  return [writer](const Reply& reply) { return writer->Write(reply); };
}

ReplyWriter<v1::RunReply> ScriptWriter(grpc::ServerWriter<v1::RunReply>* writer) {
  return [writer, first = true](const v1::RunReply& reply) mutable {
    // WriteLast sends the reply and the status in one packet. But it waits after the handler has returned, where
    // nothing watches for a stall, so it is only for a lone reply that fits any client's window.
    if (std::exchange(first, false) && reply.has_summary() && reply.ByteSizeLong() < (32 << 10)) {
      writer->WriteLast(reply, {});
      return true;
    }
    return writer->Write(reply);
  };
}

class Adapter final : public v1::Tarski::Service {
 public:
  explicit Adapter(tarski::Service& service) : service_(service) {}

  grpc::Status Run(ServerContext* context, const v1::RunRequest* request,
                   grpc::ServerWriter<v1::RunReply>* writer) override {
    return Serve(
        context, [&](const Call& call) { service_.Run(call, *request, ScriptWriter(writer)); }, request->script());
  }
  grpc::Status RunAlgebra(ServerContext* context, const v1::AlgebraRequest* request,
                          grpc::ServerWriter<v1::RunReply>* writer) override {
    return Serve(
        context, [&](const Call& call) { service_.RunAlgebra(call, *request, ScriptWriter(writer)); },
        request->script());
  }
  grpc::Status Load(ServerContext* context, grpc::ServerReader<v1::LoadRequest>* reader,
                    v1::LoadReply* reply) override {
    return Serve(context, [&](const Call& call) {
      *reply = service_.Load(call, [reader](v1::LoadRequest& request) { return reader->Read(&request); });
    });
  }
  grpc::Status Export(ServerContext* context, const v1::ExportRequest*,
                      grpc::ServerWriter<v1::ExportReply>* writer) override {
    return Serve(context, [&](const Call& call) { service_.Export(call, Writer(writer)); });
  }
  grpc::Status Schema(ServerContext* context, const v1::SchemaRequest*, v1::SchemaReply* reply) override {
    return Serve(context, [&](const Call& call) { *reply = service_.Schema(call); });
  }
  grpc::Status Backup(ServerContext* context, const v1::BackupRequest*,
                      grpc::ServerWriter<v1::BackupReply>* writer) override {
    return Serve(context, [&](const Call& call) { service_.Backup(call, Writer(writer)); });
  }
  grpc::Status Check(ServerContext* context, const v1::CheckRequest*, v1::CheckReply* reply) override {
    return Serve(context, [&](const Call& call) { *reply = service_.Check(call); });
  }
  grpc::Status Ping(ServerContext* context, const v1::PingRequest*, v1::PingReply*) override {
    return Serve(context, [&](const Call& call) { service_.Authorize(call, v1::ROLE_READ); });
  }
  grpc::Status Status(ServerContext* context, const v1::StatusRequest*, v1::StatusReply* reply) override {
    return Serve(context, [&](const Call& call) { *reply = service_.Status(call); });
  }
  grpc::Status StopQuery(ServerContext* context, const v1::StopQueryRequest* request, v1::StopQueryReply*) override {
    return Serve(context, [&](const Call& call) { service_.StopQuery(call, *request); });
  }
  grpc::Status CreateToken(ServerContext* context, const v1::CreateTokenRequest* request,
                           v1::CreateTokenReply* reply) override {
    return Serve(context, [&](const Call& call) { *reply = service_.CreateToken(call, *request); });
  }
  grpc::Status ListTokens(ServerContext* context, const v1::ListTokensRequest*, v1::ListTokensReply* reply) override {
    return Serve(context, [&](const Call& call) { *reply = service_.ListTokens(call); });
  }
  grpc::Status RevokeToken(ServerContext* context, const v1::RevokeTokenRequest* request,
                           v1::RevokeTokenReply*) override {
    return Serve(context, [&](const Call& call) { service_.RevokeToken(call, *request); });
  }

 private:
  tarski::Service& service_;
};

std::shared_ptr<grpc::ServerCredentials> Credentials(const std::optional<TlsIdentity>& tls) {
  if (!tls) return grpc::InsecureServerCredentials();
  grpc::SslServerCredentialsOptions options;
  options.pem_key_cert_pairs.push_back({tls->key, tls->certificates});
  return grpc::SslServerCredentials(options);
}

void Configure(grpc::ServerBuilder& builder, const Settings& settings) {
  // Two servers would otherwise share a port without a word.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.AddChannelArgument(GRPC_ARG_ENABLE_CHANNELZ, 0);
  builder.SetMaxReceiveMessageSize(kMaxMessageBytes);
  // A fixed window bounds what an upload can buffer here.
  builder.AddChannelArgument(GRPC_ARG_HTTP2_BDP_PROBE, 0);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_STREAM_LOOKAHEAD_BYTES, 2 << 20);
  // Finds the client whose machine has gone without closing the connection.
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 60'000);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 120'000);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);

  // A thread for each request that admission may hold, and some over for status and for saying no.
  constexpr int kSpareThreads = 64;
  grpc::ResourceQuota quota;
  quota.SetMaxThreads(2 * (settings.max_running + settings.max_queued) + kSpareThreads);
  builder.SetResourceQuota(quota);
  // Threads that have been needed once stay, so that a call seldom waits for one to be created.
  builder.SetSyncServerOption(grpc::ServerBuilder::MAX_POLLERS, 16);
}

}  // namespace

struct GrpcServer::Parts {
  explicit Parts(Service& service) : adapter(service) {}

  Adapter adapter;
  std::unique_ptr<grpc::Server> server;
};

GrpcServer::GrpcServer(Service& service, const Settings& settings, Address address,
                       const std::optional<TlsIdentity>& tls)
    : address_(std::move(address)), parts_(std::make_unique<Parts>(service)) {
  gpr_set_log_function([](gpr_log_func_args* entry) { Log(LogLevel::kWarning, "grpc", {{"error", entry->message}}); });
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  grpc::ServerBuilder builder;
  Configure(builder, settings);
  int port = 0;
  builder.AddListeningPort(address_.Spell(), Credentials(tls), &port);
  builder.RegisterService(&parts_->adapter);
  parts_->server = builder.BuildAndStart();
  if (parts_->server == nullptr || port == 0) {
    throw Error(ErrorCode::kUnavailable, fmt::format("cannot listen on {}; is the port in use?", address_.Spell()));
  }
  address_.port = port;
  parts_->server->GetHealthCheckService()->SetServingStatus(v1::Tarski::service_full_name(), true);
}

GrpcServer::~GrpcServer() {
  // The last statuses may still be on their way, and a health watch never ends by itself.
  parts_->server->Shutdown(std::chrono::system_clock::now() + std::chrono::milliseconds(500));
}

void GrpcServer::AnnounceShutdown() { parts_->server->GetHealthCheckService()->Shutdown(); }

}  // namespace tarski
