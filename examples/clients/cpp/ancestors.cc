// usage: ancestors HOST:PORT NAME
// Stores a small family and prints the ancestors of one of its members.
#include <cstdlib>
#include <iostream>

#include "client/library/results.h"

int main(int count, char** arguments) {
  if (count != 3) {
    std::cerr << "usage: ancestors HOST:PORT NAME\n";
    return 2;
  }
  try {
    const char* token = std::getenv("TARSKI_TOKEN");
    const auto client = tarski::Connect({.address = arguments[1], .token = token != nullptr ? token : ""});
    tarski::Results results;

    tarski::v1::RunRequest write;
    write.set_script("CREATE ('Cy')-[:parent]->('Bo'), ('Bo')-[:parent]->('Ann')");
    client->Run(write, results);

    tarski::v1::RunRequest read;
    read.set_script("MATCH ($name)-[:parent+]->(a) RETURN a ORDER BY a");
    (*read.mutable_parameters())["name"].set_text(arguments[2]);
    client->Run(read, results);
    for (const auto& row : results.tables.back().rows) std::cout << row[0].text() << "\n";
  } catch (const tarski::ClientError& error) {
    std::cerr << "error: " << error.what() << "\n";
    return 1;
  }
}
