#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string_view>

namespace tarski {

/// Each fuzz target defines this. It catches the one exception that its parser may throw; any other is a finding.
void Fuzz(std::string_view input);

inline void Require(bool holds, const char* claim) {
  if (holds) return;
  std::fprintf(stderr, "does not hold: %s\n", claim);
  std::abort();
}

}  // namespace tarski

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {  // NOLINT(misc-definitions-in-headers)
  tarski::Fuzz({reinterpret_cast<const char*>(data), size});
  return 0;
}
