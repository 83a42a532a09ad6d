#include "server/listening.h"

#include <fmt/core.h>
#include <netdb.h>
#include <openssl/pem.h>

#include <charconv>
#include <cstring>
#include <fstream>
#include <memory>
#include <sstream>

#include "algebra/error.h"

namespace tarski {
namespace {

template <typename T, typename Free>
std::unique_ptr<T, Free> Own(T* pointer, Free free) {
  return {pointer, free};
}

std::string ReadFile(const std::string& path) {
  std::ifstream file(path);
  if (!file) throw Error(ErrorCode::kInvalid, fmt::format("cannot read {}: {}", path, std::strerror(errno)));
  std::ostringstream text;
  text << file.rdbuf();
  return text.str();
}

}  // namespace

Address Address::Resolve(const std::string& text) {
  Address address;
  const size_t colon = text.rfind(':');
  const char* end = text.data() + text.size();
  const auto [stop, failed] = std::from_chars(text.data() + (colon + 1), end, address.port);
  if (colon == std::string::npos || colon == 0 || failed != std::errc() || stop != end) {
    throw Error(ErrorCode::kInvalid, fmt::format("`{}` is not HOST:PORT, such as 127.0.0.1:7411", text));
  }
  std::string host = text.substr(0, colon);
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);

  const addrinfo hints{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int code = getaddrinfo(host.c_str(), nullptr, &hints, &found); code != 0) {
    throw Error(ErrorCode::kInvalid, fmt::format("cannot resolve the host `{}`: {}", host, gai_strerror(code)));
  }
  const auto owner = Own(found, freeaddrinfo);
  // A name with several addresses stands for its first of IPv4, which is the one that every client can reach.
  const addrinfo* chosen = found;
  while (chosen != nullptr && chosen->ai_family != AF_INET) chosen = chosen->ai_next;
  if (chosen == nullptr) chosen = found;
  char number[NI_MAXHOST] = "";
  getnameinfo(chosen->ai_addr, chosen->ai_addrlen, number, sizeof number, nullptr, 0, NI_NUMERICHOST);
  address.host = number;
  address.loopback = address.host == "::1" || address.host.starts_with("127.");
  return address;
}

std::string Address::Spell() const {
  return host.find(':') == std::string::npos ? fmt::format("{}:{}", host, port) : fmt::format("[{}]:{}", host, port);
}

TlsIdentity TlsIdentity::Read(const std::string& certificate_path, const std::string& key_path) {
  TlsIdentity identity{ReadFile(certificate_path), ReadFile(key_path)};
  const auto reader = [](const std::string& pem) { return Own(BIO_new_mem_buf(pem.data(), pem.size()), BIO_free); };
  pem_password_cb* const no_password = [](char*, int, int, void*) { return -1; };
  const auto certificate =
      Own(PEM_read_bio_X509(reader(identity.certificates).get(), nullptr, no_password, nullptr), X509_free);
  if (!certificate) throw Error(ErrorCode::kInvalid, certificate_path + " holds no PEM certificate");
  const auto key =
      Own(PEM_read_bio_PrivateKey(reader(identity.key).get(), nullptr, no_password, nullptr), EVP_PKEY_free);
  if (!key) throw Error(ErrorCode::kInvalid, key_path + " holds no PEM private key without a password");
  if (X509_check_private_key(certificate.get(), key.get()) != 1) {
    throw Error(ErrorCode::kInvalid, fmt::format("{} is not the key of {}", key_path, certificate_path));
  }
  return identity;
}

}  // namespace tarski
