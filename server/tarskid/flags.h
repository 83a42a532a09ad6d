#pragma once

#include <string>
#include <variant>

#include "server/log.h"
#include "server/settings.h"

namespace tarski {

struct Flags {
  Settings settings;
  std::string listen = "127.0.0.1:7411";
  std::string http;
  unsigned threads = 0;
  std::string tls_certificate;
  std::string tls_key;
  bool insecure = false;
  LogLevel log_level = LogLevel::kInfo;
};

/// Reads the command line and the TARSKI_ variables. After --help or a mistake, it gives the status to exit with.
std::variant<Flags, int> ReadFlags(int count, char** arguments);

}  // namespace tarski
