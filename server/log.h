#pragma once

#include <cstdint>
#include <initializer_list>
#include <string_view>
#include <variant>

namespace tarski {

enum class LogLevel { kDebug, kInfo, kWarning, kError };

struct LogField {
  std::string_view name;
  std::variant<std::string_view, uint64_t, double> value;
};

/// Nothing is logged until this is called, once, before there are other threads.
void StartLog(LogLevel least);
bool Logs(LogLevel level);
/// Writes one line of JSON to standard error.
void Log(LogLevel level, std::string_view event, std::initializer_list<LogField> fields = {});

}  // namespace tarski
