// Sockets are served by Boost.Beast on the Runtime's I/O thread. Each handler gets a thread, since it may run a query.
#include "server/http_server.h"

#include <poll.h>

#include <tuple>
#include <utility>
// Boost 1.74 needs <utility> first.
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/ssl.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http.hpp>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "algebra/error.h"
#include "server/http_routes.h"
#include "server/runtime.h"
#include "server/settings.h"

namespace tarski {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using asio::ip::tcp;
using boost::system::error_code;

/// What the connections share. It may outlive the HttpServer, but then `closed` keeps them from the Service.
struct HttpServer::Listener {
  Listener(asio::io_context& context, Service& served) : io(context), service(served) {}

  asio::io_context& io;
  Service& service;
  HttpHandler rest;
  bool loopback = true;
  std::optional<asio::ssl::context> tls;
  tcp::acceptor acceptor{io};
  asio::steady_timer pause{io};
  unsigned connections = 0;  ///< Of the I/O thread.

  std::mutex mutex;
  std::condition_variable idle;
  bool closed = false;
  unsigned handling = 0;   ///< Handlers that run.
  unsigned answering = 0;  ///< Those, and the ones whose response is being written.
};

namespace {

constexpr unsigned kMaxConnections = 512;
constexpr uint32_t kMaxHeaderBytes = 64 << 10;
/// A larger body is read only from a caller with a token.
constexpr uint64_t kFreeBodyBytes = 1 << 20;
/// For a request's header, for its body, and for the response.
constexpr std::chrono::seconds kTransferTime{120};

/// A socket with or without TLS, as one type, so that Beast's templates are compiled once.
class Stream {
 public:
  using executor_type = tcp::socket::executor_type;
  using Handler = std::function<void(error_code, size_t)>;

  Stream(tcp::socket accepted, std::optional<asio::ssl::context>& context) : socket(std::move(accepted)) {
    if (context) tls.emplace(socket, *context);
  }

  executor_type get_executor() { return socket.get_executor(); }

  template <typename Buffers, typename Done>
  void async_read_some(const Buffers& buffers, Done&& done) {
    const auto buffer = First<asio::mutable_buffer>(buffers);
    const Handler handler = Erase(std::forward<Done>(done));
    tls ? tls->async_read_some(buffer, Handler(handler)) : socket.async_read_some(buffer, Handler(handler));
  }
  template <typename Buffers, typename Done>
  void async_write_some(const Buffers& buffers, Done&& done) {
    const std::vector<asio::const_buffer> all(asio::buffer_sequence_begin(buffers), asio::buffer_sequence_end(buffers));
    const Handler handler = Erase(std::forward<Done>(done));
    tls ? tls->async_write_some(all, Handler(handler)) : socket.async_write_some(all, Handler(handler));
  }

  tcp::socket socket;
  std::optional<asio::ssl::stream<tcp::socket&>> tls;

 private:
  template <typename Buffer, typename Buffers>
  static Buffer First(const Buffers& buffers) {
    return *asio::buffer_sequence_begin(buffers);
  }
  /// Beast's handlers can only be moved.
  template <typename Done>
  static Handler Erase(Done&& done) {
    return [held = std::make_shared<std::decay_t<Done>>(std::forward<Done>(done))](error_code failed, size_t bytes) {
      (*held)(failed, bytes);
    };
  }
};

class Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(std::shared_ptr<HttpServer::Listener> listener, tcp::socket socket)
      : listener_(std::move(listener)), stream_(std::move(socket), listener_->tls), timer_(listener_->io) {
    ++listener_->connections;
  }
  ~Connection() { --listener_->connections; }

  void Start() {
    error_code ignored;
    std::ignore = stream_.socket.set_option(tcp::no_delay(true), ignored);
    const tcp::endpoint peer = stream_.socket.remote_endpoint(ignored);
    peer_ = Address{peer.address().to_string(), peer.port()}.Spell();
    if (!stream_.tls) return ReadHeader();
    LimitTime(kTransferTime);
    stream_.tls->async_handshake(asio::ssl::stream_base::server, [self = shared_from_this()](error_code failed) {
      if (!failed) self->ReadHeader();
    });
  }

 private:
  Stream::Handler Then(void (Connection::*next)(error_code)) {
    return [self = shared_from_this(), next](error_code failed, size_t) { (*self.*next)(failed); };
  }

  void LimitTime(std::chrono::seconds time) {
    timer_.expires_after(time);
    timer_.async_wait([weak = weak_from_this()](error_code cancelled) {
      if (const auto self = weak.lock(); self && !cancelled && !self->thread_.joinable()) {
        std::ignore = self->stream_.socket.close(cancelled);
      }
    });
  }

  void ReadHeader() {
    parser_.emplace();
    parser_->header_limit(kMaxHeaderBytes);
    parser_->body_limit(uint64_t{kMaxMessageBytes});
    request_ = {.secure = stream_.tls.has_value(), .loopback = listener_->loopback};
    LimitTime(kTransferTime);
    http::async_read_header(stream_, buffer_, *parser_, Then(&Connection::OnHeader));
  }

  void OnHeader(error_code failed) {
    if (failed) return RefuseMalformed(failed);
    DescribeRequest();
    if (parser_->chunked() || parser_->content_length().value_or(0) > kFreeBodyBytes) {
      const std::lock_guard lock(listener_->mutex);
      if (listener_->closed) return;
      if (auto refusal = RefuseStranger(listener_->service, request_.call)) return Respond(std::move(*refusal), false);
    }
    if (!boost::beast::iequals(parser_->get()[http::field::expect], "100-continue")) return ReadBody({});
    response_ = {http::status::continue_, 11};
    http::async_write(stream_, response_, Then(&Connection::ReadBody));
  }

  void DescribeRequest() {
    const auto& message = parser_->get();
    const std::string target(message.target());
    const size_t mark = target.find('?');
    request_.method = std::string(message.method_string());
    request_.path = target.substr(0, mark);
    if (mark != std::string::npos) request_.query = target.substr(mark + 1);
    for (const auto& field : message) {
      std::string name(field.name_string());
      for (char& letter : name) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
      std::string& value = request_.headers[name];
      value += (value.empty() ? "" : ", ") + std::string(field.value());
    }
    request_.call.token = BearerToken(std::string(message[http::field::authorization]));
    request_.call.peer = peer_;
    request_.call.abandoned = [socket = stream_.socket.native_handle()] {
      pollfd hangup{.fd = socket, .events = POLLRDHUP};
      return poll(&hangup, 1, 0) > 0;
    };
  }

  void ReadBody(error_code failed) {
    if (failed) return;
    // Beast reads no more at a time than the buffer has room for.
    if (!parser_->is_done()) buffer_.reserve(kMaxHeaderBytes);
    LimitTime(kTransferTime);
    http::async_read(stream_, buffer_, *parser_, Then(&Connection::Handle));
  }

  void RefuseMalformed(error_code why) {
    if (why == http::error::body_limit) return Respond({.status = 413, .body = "the body is over 64 MiB\n"}, false);
    if (why.category() == make_error_code(http::error::bad_method).category() && why != http::error::end_of_stream) {
      Respond({.status = 400, .body = "malformed request: " + why.message() + "\n"}, false);
    }
  }

  void Handle(error_code failed) {
    if (failed) return RefuseMalformed(failed);
    request_.body = std::move(parser_->get().body());
    const std::lock_guard lock(listener_->mutex);
    if (listener_->closed) return;
    try {
      thread_ = std::thread([this, self = shared_from_this()]() mutable {
        HttpResponse response = Route(listener_->service, listener_->rest, request_);
        asio::post(listener_->io, [self = std::move(self), response = std::move(response)]() mutable {
          self->Handled(std::move(response));
        });
      });
    } catch (const std::system_error&) {
      return Respond({.status = 503, .body = "the server is out of threads\n"}, false);
    }
    ++listener_->handling;
    ++listener_->answering;
  }

  void Handled(HttpResponse response) {
    thread_.join();
    owes_answer_ = true;
    Respond(std::move(response), parser_->get().keep_alive());
    CountDown(listener_->handling);
  }

  void Respond(HttpResponse response, bool keep_alive) {
    response_ = {};
    response_.result(response.status);
    response_.set(http::field::content_type, response.content_type);
    response_.set("X-Content-Type-Options", "nosniff");
    for (const auto& [name, value] : response.headers) response_.set(name, value);
    response_.keep_alive(keep_alive);
    response_.content_length(response.body.size());
    if (request_.method != "HEAD") response_.body() = std::move(response.body);
    LimitTime(kTransferTime);
    http::async_write(stream_, response_, Then(&Connection::OnResponded));
  }

  void OnResponded(error_code failed) {
    if (std::exchange(owes_answer_, false)) CountDown(listener_->answering);
    if (failed) return;
    const bool keep_alive = response_.keep_alive();
    std::string().swap(response_.body());
    std::string().swap(request_.body);
    if (keep_alive) return ReadHeader();
    std::ignore = stream_.socket.shutdown(tcp::socket::shutdown_send, failed);
    LimitTime(std::chrono::seconds(2));
    Linger(failed);
  }

  /// Closing with a body unread would reset the connection, and the client might never see why it was refused.
  void Linger(error_code failed) {
    if (!failed) stream_.socket.async_read_some(buffer_.prepare(kMaxHeaderBytes), Then(&Connection::Linger));
  }

  void CountDown(unsigned& count) {
    const std::lock_guard lock(listener_->mutex);
    --count;
    listener_->idle.notify_all();
  }

  const std::shared_ptr<HttpServer::Listener> listener_;
  Stream stream_;
  asio::steady_timer timer_;
  std::string peer_;
  boost::beast::flat_buffer buffer_;
  std::optional<http::request_parser<http::string_body>> parser_;
  HttpRequest request_;
  http::response<http::string_body> response_;
  std::thread thread_;
  bool owes_answer_ = false;
};

void Accept(const std::shared_ptr<HttpServer::Listener>& listener) {
  listener->acceptor.async_accept([listener](error_code failed, tcp::socket socket) {
    if (!listener->acceptor.is_open()) return;
    if (failed) {
      // Most likely out of descriptors, which trying again at once would not cure.
      listener->pause.expires_after(std::chrono::milliseconds(100));
      listener->pause.async_wait([listener](error_code) { Accept(listener); });
      return;
    }
    if (listener->connections < kMaxConnections) std::make_shared<Connection>(listener, std::move(socket))->Start();
    Accept(listener);
  });
}

}  // namespace

HttpServer::HttpServer(Runtime& runtime, Service& service, HttpHandler rest, Address address,
                       const std::optional<TlsIdentity>& tls)
    : address_(std::move(address)), listener_(std::make_shared<Listener>(runtime.io(), service)) {
  listener_->rest = std::move(rest);
  listener_->loopback = address_.loopback;
  try {
    if (tls) {
      asio::ssl::context& context = listener_->tls.emplace(asio::ssl::context::tls_server);
      SSL_CTX_set_min_proto_version(context.native_handle(), TLS1_2_VERSION);
      context.use_certificate_chain(asio::buffer(tls->certificates));
      context.use_private_key(asio::buffer(tls->key), asio::ssl::context::pem);
    }
    listener_->acceptor = tcp::acceptor(runtime.io(), {asio::ip::make_address(address_.host), address_.port});
    address_.port = listener_->acceptor.local_endpoint().port();
  } catch (const boost::system::system_error& error) {
    throw Error(ErrorCode::kUnavailable, "cannot serve HTTP on " + address_.Spell() + ": " + error.code().message());
  }
  Accept(listener_);
}

HttpServer::~HttpServer() {
  asio::post(listener_->io, [listener = listener_] {
    error_code ignored;
    std::ignore = listener->acceptor.close(ignored);
  });
  std::unique_lock lock(listener_->mutex);
  listener_->closed = true;
  listener_->idle.wait(lock, [&] { return listener_->handling == 0; });
  listener_->idle.wait_for(lock, std::chrono::seconds(1), [&] { return listener_->answering == 0; });
}

}  // namespace tarski
