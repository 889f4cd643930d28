#include "program/log.h"

#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include <csignal>

#include "core/base/text.h"

namespace cleave {
namespace {

spdlog::level::level_enum SpdlogLevel(LogLevel level) {
  return level == LogLevel::kInfo ? spdlog::level::info : spdlog::level::warn;
}

}  // namespace

void StartLog(LogLevel least) {
  // A log reader that goes away must not take a server with it.
  std::signal(SIGPIPE, SIG_IGN);
  spdlog::set_default_logger(spdlog::stderr_color_mt("cleave"));
  spdlog::set_pattern("%Y-%m-%d %H:%M:%S.%e %^%l%$ %v");
  spdlog::set_level(SpdlogLevel(least));
}

void WriteLog(LogLevel level, const std::string& message) { spdlog::log(SpdlogLevel(level), "{}", Printable(message)); }

}  // namespace cleave
