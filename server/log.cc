#include "server/log.h"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <nlohmann/json.hpp>

namespace tarski {
namespace {

std::unique_ptr<spdlog::logger> logger;

spdlog::level::level_enum ToSpdlog(LogLevel level) {
  constexpr spdlog::level::level_enum kLevels[] = {spdlog::level::debug, spdlog::level::info, spdlog::level::warn,
                                                   spdlog::level::err};
  return kLevels[static_cast<int>(level)];
}

}  // namespace

void StartLog(LogLevel least) {
  logger = std::make_unique<spdlog::logger>("tarskid", std::make_shared<spdlog::sinks::stderr_sink_mt>());
  logger->set_pattern(R"({"time":"%Y-%m-%dT%H:%M:%S.%eZ","level":"%l",%v)", spdlog::pattern_time_type::utc);
  logger->set_level(ToSpdlog(least));
}

bool Logs(LogLevel level) { return logger != nullptr && logger->should_log(ToSpdlog(level)); }

void Log(LogLevel level, std::string_view event, std::initializer_list<LogField> fields) {
  if (!Logs(level)) return;
  nlohmann::ordered_json object;
  object["event"] = event;
  for (const LogField& field : fields) {
    std::visit([&](auto value) { object[std::string(field.name)] = value; }, field.value);
  }
  // ASCII only, so that no user's text can steer a terminal. The pattern supplies the opening brace.
  const std::string text = object.dump(-1, ' ', true, nlohmann::ordered_json::error_handler_t::replace);
  logger->log(ToSpdlog(level), spdlog::string_view_t(text.data() + 1, text.size() - 1));
}

}  // namespace tarski
