#pragma once

#include <string>

#include "client/files/text/unicode.h"

namespace tarski {

/// "graphml", "ntriples", "turtle", "dump" or "iugql" for a file's usual ending, before any `.gz`; else empty.
inline std::string FormatOfName(const std::string& path) {
  std::string name = Lower(path);
  if (name.ends_with(".gz")) name.resize(name.size() - 3);
  if (name.ends_with(".graphml")) return "graphml";
  if (name.ends_with(".nt") || name.ends_with(".ntriples")) return "ntriples";
  if (name.ends_with(".ttl") || name.ends_with(".turtle")) return "turtle";
  if (name.ends_with(".dump") || name.ends_with(".tarski")) return "dump";
  if (name.ends_with(".schema") || name.ends_with(".instance")) return "iugql";
  return "";
}

}  // namespace tarski
