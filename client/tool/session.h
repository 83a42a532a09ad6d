#pragma once

#include <exception>
#include <memory>
#include <string>

#include "client/files/wording.h"
#include "client/tool/command.h"

namespace tarski {

class Client;
class EmbeddedClient;

/// The options that every command takes, and the connection that they describe.
class Session {
 public:
  Session();
  ~Session();

  void Declare(Options& options);

  /// Connects, or opens the database, on first use. Throws if it cannot.
  Client& client();
  /// The same, for a command that needs --db.
  EmbeddedClient& embedded();

  /// The folder of --db, or empty for a server.
  std::string directory() const;
  /// The folder or the address, for the user to see.
  std::string target() const;
  /// Whether a server or an existing folder was named, so that `client` creates nothing.
  bool names_existing_database() const;

 private:
  std::string address() const;

  std::string server_;
  std::string directory_;
  std::string token_;
  bool tls_ = false;
  std::string authority_file_;
  std::string memory_limit_;
  std::string threads_;
  std::unique_ptr<Client> client_;
};

/// Writes `error: ...` to standard error, and returns the exit status that suits the failure.
ExitStatus Report(const std::exception& failure);

/// Writes a line to standard error, with nothing in it that a terminal would obey.
void Say(const std::string& line);

}  // namespace tarski
