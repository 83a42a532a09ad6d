#pragma once

#include <memory>
#include <optional>

#include "server/http.h"
#include "server/listening.h"

namespace tarski {

class Runtime;
class Service;

/// Serves /health and /metrics of a Service, and hands every other path to `rest`.
class HttpServer {
 public:
  /// Throws Error(kUnavailable) if it cannot listen. `rest` may be empty.
  HttpServer(Runtime& runtime, Service& service, HttpHandler rest, Address address,
             const std::optional<TlsIdentity>& tls);
  /// Waits for the handlers that are running, so drain the Service first.
  ~HttpServer();

  /// With the port that was picked for 0.
  const Address& address() const { return address_; }

  struct Listener;

 private:
  Address address_;
  std::shared_ptr<Listener> listener_;
};

}  // namespace tarski
