#include "client/files/graph/dump.h"
#include "tests/fuzz/file_errors.h"

void tarski::Fuzz(std::string_view input) { CheckFile(input, ReadDump); }
