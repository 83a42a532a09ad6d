#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

#include "client/library/client.h"

namespace tarski {

struct EmbeddedOptions {
  /// Created if it is missing.
  std::string directory;
  /// In bytes. 0 takes tarskid's default.
  uint64_t memory_limit = 0;
  /// 0 takes one for each core.
  unsigned threads = 0;
};

/// The service of tarskid inside this process, with no network between, no timeout but a request's own, and the role
/// admin: whoever can open the files needs no token.
class EmbeddedClient : public Client {
 public:
  /// Also serves the workbench and its JSON API on a loopback address, such as "127.0.0.1:0", for as long as this
  /// object lives. There the database's tokens apply. Returns HOST:PORT.
  virtual std::string ServeHttp(const std::string& address) = 0;
};

/// Throws ClientError, with ERROR_CODE_UNAVAILABLE if the database is locked or cannot be opened.
std::unique_ptr<EmbeddedClient> OpenEmbedded(const EmbeddedOptions& options);

/// Makes a database in an empty or missing folder from the bytes of Client::Backup. `read` fills a buffer as far as it
/// can and returns how far, 0 at the end. Throws ClientError, and then leaves no database.
void RestoreDatabase(const std::string& directory, const std::function<size_t(char* buffer, size_t size)>& read);

}  // namespace tarski
