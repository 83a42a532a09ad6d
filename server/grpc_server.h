#pragma once

#include <memory>
#include <optional>

#include "server/listening.h"
#include "server/settings.h"

namespace tarski {

class Service;

/// Serves a Service over gRPC, with the standard health and reflection services.
class GrpcServer {
 public:
  /// Throws Error(kUnavailable) if it cannot listen.
  GrpcServer(Service& service, const Settings& settings, Address address, const std::optional<TlsIdentity>& tls);
  /// Drain the Service first.
  ~GrpcServer();

  /// With the port that was picked for 0.
  const Address& address() const { return address_; }
  /// Makes health checks say NOT_SERVING.
  void AnnounceShutdown();

 private:
  struct Parts;

  Address address_;
  std::unique_ptr<Parts> parts_;
};

}  // namespace tarski
