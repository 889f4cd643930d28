// The log of a server or worker, on standard error. This header keeps spdlog's out of the other files.
#pragma once

#include <fmt/core.h>

#include <string>
#include <utility>

namespace cleave {

enum class LogLevel { kInfo, kWarning };

// Lines below `least` are dropped.
void StartLog(LogLevel least);

// Control characters are escaped, so users' text cannot forge a line.
void WriteLog(LogLevel level, const std::string& message);

template <class... Args>
void LogInfo(fmt::format_string<Args...> format, Args&&... args) {
  WriteLog(LogLevel::kInfo, fmt::format(format, std::forward<Args>(args)...));
}

template <class... Args>
void LogWarning(fmt::format_string<Args...> format, Args&&... args) {
  WriteLog(LogLevel::kWarning, fmt::format(format, std::forward<Args>(args)...));
}

}  // namespace cleave
