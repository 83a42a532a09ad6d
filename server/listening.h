#pragma once

#include <cstdint>
#include <string>

namespace tarski {

/// Where to listen.
struct Address {
  /// Takes HOST:PORT, with an IPv6 host in brackets, and resolves the host. Throws Error(kInvalid).
  static Address Resolve(const std::string& text);

  /// HOST:PORT again, with the host as a number.
  std::string Spell() const;

  /// Numeric, so that what is bound is what was checked.
  std::string host;
  uint16_t port = 0;
  bool loopback = false;
};

/// The PEM text of a server's certificate chain and private key.
struct TlsIdentity {
  /// Throws Error(kInvalid) unless both files are readable and belong together.
  static TlsIdentity Read(const std::string& certificate_path, const std::string& key_path);

  std::string certificates;
  std::string key;
};

}  // namespace tarski
