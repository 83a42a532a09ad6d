// usage: tarski_round_trips HOST:PORT < SCRIPTS
// Runs each line as a script on one connection, and prints the milliseconds that each took. An empty line is a ping.

#include <chrono>
#include <iostream>
#include <vector>

#include "client/library/client.h"

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: tarski_round_trips HOST:PORT < SCRIPTS\n";
    return 2;
  }
  std::vector<tarski::v1::RunRequest> requests;
  for (std::string line; std::getline(std::cin, line);) {
    requests.emplace_back().set_script(line);
    requests.back().mutable_options()->set_packed(true);
  }
  try {
    const std::unique_ptr<tarski::Client> client = tarski::Connect({.address = argv[1]});
    tarski::ResultHandler ignored;
    for (const tarski::v1::RunRequest& request : requests) {
      const auto start = std::chrono::steady_clock::now();
      if (request.script().empty()) {
        client->Ping();
      } else {
        client->Run(request, ignored);
      }
      std::cout << std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count() << '\n';
    }
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    return 1;
  }
  return 0;
}
