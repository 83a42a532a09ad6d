#pragma once

#include "client/files/part_sink.h"
#include "client/files/text/text_file.h"

namespace tarski {

/// Whether the text starts as an IUGQL file does, comments aside.
bool IsIugql(std::string_view text);

/// Sends the classes, edges and attributes of an IUGQL schema file, or the data of an instance file. A relation that
/// leads only to basic nodes is an attribute. Throws InputError, with file and line.
void ReadIugql(const TextFile& source, const PartSink& sink);

}  // namespace tarski
