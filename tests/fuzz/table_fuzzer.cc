#include "client/files/table/table_reader.h"
#include "tests/fuzz/file_errors.h"

void tarski::Fuzz(std::string_view input) {
  const TableOptions nodes{.class_name = "C"};
  TableOptions edges{.edges = true, .type = "e"};
  if (input.size() % 2 == 0) edges.reject = [](std::string_view) {};
  for (const TableOptions& options : {nodes, edges}) {
    CheckFile(input, [&](const TextFile& file, const PartSink& sink) { ReadTable(file, options, sink); });
  }
}
