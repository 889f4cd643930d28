#include "program/exit_status.h"

#include <cstdio>

#include "core/base/error.h"
#include "core/base/stop.h"

namespace cleave {

int RunMain(const char* program, const std::function<int()>& body) {
  const auto fail = [&](ExitStatus status, const std::string& message) {
    std::fprintf(stderr, "%s: %s\n", program, message.c_str());
    return status;
  };
  try {
    const int status = body();
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) throw SystemError("cannot write to standard output");
    return status;
  } catch (const Stopped&) {
    return fail(kExitInterrupted, "interrupted");
  } catch (const InputError& error) {
    return fail(kExitBadInput, error.what());
  } catch (const std::exception&) {
    return fail(kExitSystemFailure, CurrentErrorMessage());
  }
}

}  // namespace cleave
