// The client of a server, over gRPC.
#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>

#include <algorithm>
#include <mutex>
#include <set>

#include "client/library/client.h"
#include "tarski/v1/tarski.grpc.pb.h"

namespace tarski {
namespace {

/// For a failure that gRPC reports itself, with no Error from the server.
v1::ErrorCode CodeOf(grpc::StatusCode code) {
  switch (code) {
    case grpc::StatusCode::CANCELLED:
      return v1::ERROR_CODE_CANCELLED;
    case grpc::StatusCode::DEADLINE_EXCEEDED:
      return v1::ERROR_CODE_DEADLINE;
    case grpc::StatusCode::RESOURCE_EXHAUSTED:
      return v1::ERROR_CODE_EXHAUSTED;
    case grpc::StatusCode::UNAVAILABLE:
    case grpc::StatusCode::UNIMPLEMENTED:
      return v1::ERROR_CODE_UNAVAILABLE;
    default:
      return v1::ERROR_CODE_INTERNAL;
  }
}

std::shared_ptr<grpc::Channel> OpenChannel(const ConnectOptions& options) {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);
  // Proxy variables would otherwise apply even to localhost.
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  // These cost time in every call, and a write must never be repeated behind the caller's back.
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  arguments.SetInt(GRPC_ARG_ENABLE_CHANNELZ, 0);
  // A window that grew with the bandwidth would let a slow reader's buffers grow too.
  arguments.SetInt(GRPC_ARG_HTTP2_BDP_PROBE, 0);
  arguments.SetInt(GRPC_ARG_HTTP2_STREAM_LOOKAHEAD_BYTES, 4 << 20);
  const bool tls = options.tls || !options.trusted_certificates.empty();
  const auto credentials =
      tls ? grpc::SslCredentials({.pem_root_certs = options.trusted_certificates}) : grpc::InsecureChannelCredentials();
  return grpc::CreateCustomChannel(options.address, credentials, arguments);
}

class RemoteClient final : public Client {
 public:
  explicit RemoteClient(const ConnectOptions& options)
      : address_(options.address), token_(options.token), stub_(OpenChannel(options)) {
    if (!std::all_of(token_.begin(), token_.end(), [](char c) { return c > ' ' && c <= '~'; })) {
      throw ClientError(v1::ERROR_CODE_UNAUTHENTICATED, "the token holds a space or another character that none has");
    }
    Call call(*this);
    call.context.set_deadline(std::chrono::system_clock::now() + options.timeout);
    // An empty script rather than a Ping: the first script of a process pays for binding and paging in gRPC's code for
    // streams, which costs several times a round trip.
    const auto reader = stub_.Run(&call.context, {});
    for (v1::RunReply reply; reader->Read(&reply);) continue;
    const grpc::Status status = reader->Finish();
    if (status.ok()) return;
    call.ThrowServerError();
    if (status.error_code() == grpc::StatusCode::RESOURCE_EXHAUSTED) call.Finish(status);
    throw ClientError(v1::ERROR_CODE_UNAVAILABLE, "no server answers at " + address_ + ": " + Diagnose(status));
  }

  v1::RunSummary Run(const v1::RunRequest& request, ResultHandler& handler) override {
    return RunScript(&Stub::Run, request, handler);
  }
  v1::RunSummary RunAlgebra(const v1::AlgebraRequest& request, ResultHandler& handler) override {
    return RunScript(&Stub::RunAlgebra, request, handler);
  }

  v1::LoadReply Load(const v1::LoadOptions& options, const std::function<void(const PartSink&)>& produce) override {
    Call call(*this);
    v1::LoadReply reply;
    const auto writer = stub_.Load(&call.context, &reply);
    const auto write = [&](const v1::LoadRequest& request) {
      if (writer->Write(request)) return;
      call.Finish(writer->Finish());
      throw ClientError(v1::ERROR_CODE_INTERNAL, "the server ended the load early");
    };
    v1::LoadRequest request;
    *request.mutable_options() = options;
    write(request);
    request.Clear();
    produce([&](v1::GraphPart part) {
      *request.mutable_part() = std::move(part);
      write(request);
    });
    request.Clear();
    request.set_commit(true);
    write(request);
    writer->WritesDone();
    call.Finish(writer->Finish());
    return reply;
  }

  void Export(const std::function<void(const v1::GraphPart&)>& receive) override {
    Stream(&Stub::Export, {}, [&](const v1::ExportReply& reply) { receive(reply.part()); });
  }
  v1::SchemaReply Schema() override { return Unary(&Stub::Schema, {}); }
  void Backup(const std::function<void(std::string_view)>& receive) override {
    Stream(&Stub::Backup, {}, [&](const v1::BackupReply& reply) { receive(reply.data()); });
  }
  v1::CheckReply Check() override { return Unary(&Stub::Check, {}); }

  void Ping() override { Unary(&Stub::Ping, {}); }
  v1::StatusReply Status() override { return Unary(&Stub::Status, {}); }
  void StopQuery(uint64_t id) override {
    v1::StopQueryRequest request;
    request.set_id(id);
    Unary(&Stub::StopQuery, request);
  }
  std::string CreateToken(const std::string& name, v1::Role role) override {
    v1::CreateTokenRequest request;
    request.set_name(name);
    request.set_role(role);
    return Unary(&Stub::CreateToken, request).secret();
  }
  v1::ListTokensReply ListTokens() override { return Unary(&Stub::ListTokens, {}); }
  void RevokeToken(const std::string& name) override {
    v1::RevokeTokenRequest request;
    request.set_name(name);
    Unary(&Stub::RevokeToken, request);
  }

  void Cancel() override {
    const std::lock_guard lock(mutex_);
    for (grpc::ClientContext* context : calls_) context->TryCancel();
  }

 private:
  using Stub = v1::Tarski::Stub;
  template <typename Request, typename Reply>
  using StreamMethod = std::unique_ptr<grpc::ClientReader<Reply>> (Stub::*)(grpc::ClientContext*, const Request&);

  /// One call, known to Cancel. Destroying it before its end cancels it.
  class Call {
   public:
    explicit Call(RemoteClient& client) : client_(client) {
      if (!client.token_.empty()) context.AddMetadata("authorization", "Bearer " + client.token_);
      const std::lock_guard lock(client.mutex_);
      client.calls_.insert(&context);
    }
    ~Call() {
      const std::lock_guard lock(client_.mutex_);
      client_.calls_.erase(&context);
    }

    void ThrowServerError() const {
      const auto& trailers = context.GetServerTrailingMetadata();
      const auto found = trailers.find("tarski-error-bin");
      v1::Error error;
      if (found != trailers.end() && error.ParseFromArray(found->second.data(), found->second.size())) {
        throw ClientError(std::move(error));
      }
    }

    void Finish(const grpc::Status& status) const {
      if (status.ok()) return;
      ThrowServerError();
      const v1::ErrorCode code = CodeOf(status.error_code());
      if (code == v1::ERROR_CODE_CANCELLED) throw ClientError(code, "the request was cancelled");
      const std::string what = code == v1::ERROR_CODE_UNAVAILABLE ? "lost the server at " : "the call failed at ";
      throw ClientError(code, what + client_.address_ + ": " + status.error_message());
    }

    grpc::ClientContext context;

   private:
    RemoteClient& client_;
  };

  static std::string Diagnose(const grpc::Status& status) {
    const std::string& text = status.error_message();
    const auto says = [&](const char* words) { return text.find(words) != std::string::npos; };
    if (status.error_code() == grpc::StatusCode::DEADLINE_EXCEEDED) return "the connection timed out";
    if (says("Connection refused")) return "the connection was refused; is tarskid running?";
    if (says("Socket closed") || says("reset by peer")) return "it closed the connection; does it require TLS?";
    if (says("handshake") || says("Handshake") || says("peer certificate")) {
      return "the TLS handshake failed; does it use TLS, with a trusted certificate for this host name?";
    }
    return text;
  }

  template <typename Request, typename Reply>
  Reply Unary(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Reply*), const Request& request) {
    Call call(*this);
    Reply reply;
    call.Finish((stub_.*method)(&call.context, request, &reply));
    return reply;
  }

  template <typename Request, typename Reply, typename Receive>
  void Stream(StreamMethod<Request, Reply> method, const Request& request, Receive receive) {
    Call call(*this);
    const auto reader = (stub_.*method)(&call.context, request);
    Reply reply;
    while (reader->Read(&reply)) receive(reply);
    call.Finish(reader->Finish());
  }

  template <typename Request>
  v1::RunSummary RunScript(StreamMethod<Request, v1::RunReply> method, const Request& request, ResultHandler& handler) {
    v1::RunSummary summary;
    bool whole = false;
    Stream(method, request, [&](v1::RunReply& reply) {
      handler.Handle(reply);
      whole = reply.has_summary();
      if (whole) summary = std::move(*reply.mutable_summary());
    });
    if (!whole) throw ClientError(v1::ERROR_CODE_INTERNAL, "the server's reply could not be read to its end");
    return summary;
  }

  const std::string address_;
  const std::string token_;
  Stub stub_;
  std::mutex mutex_;
  std::set<grpc::ClientContext*> calls_;
};

}  // namespace

std::unique_ptr<Client> Connect(const ConnectOptions& options) { return std::make_unique<RemoteClient>(options); }

}  // namespace tarski
