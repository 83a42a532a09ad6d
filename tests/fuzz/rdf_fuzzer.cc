#include "client/files/rdf/rdf.h"
#include "tests/fuzz/file_errors.h"

void tarski::Fuzz(std::string_view input) {
  CheckFile(input, [](const TextFile& file, const PartSink& sink) {
    RdfNames names;
    ReadRdf(file, {.base = "http://example.org/a/b"}, names, sink);
  });
}
