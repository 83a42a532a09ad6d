#include "client/files/graph/graphml.h"
#include "tests/fuzz/file_errors.h"

void tarski::Fuzz(std::string_view input) {
  CheckFile(input, [](const TextFile& file, const PartSink& sink) { ReadGraphml(file, {}, sink); });
}
