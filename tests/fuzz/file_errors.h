#pragma once

#include "client/files/input_error.h"
#include "client/files/part_sink.h"
#include "client/files/text/text_file.h"
#include "tests/fuzz/fuzzer.h"

namespace tarski {

/// Runs read(file, sink) on the input as a file. If that is refused, the error must name the file.
template <typename Read>
void CheckFile(std::string_view input, const Read& read) {
  try {
    read(TextFile::FromBytes("the-file", input), PartSink{.part = [](v1::GraphPart&) {}});
  } catch (const InputError& error) {
    Require(std::string_view(error.what()).find("the-file") != std::string_view::npos, error.what());
  }
}

}  // namespace tarski
