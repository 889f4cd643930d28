#include "client/child_process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <utility>

#include "core/base/error.h"
#include "core/base/text.h"

namespace cleave {
namespace {

std::vector<char*> NullTerminated(std::vector<std::string>& words) {
  std::vector<char*> pointers;
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

std::vector<std::string> ChildEnvironment() {
  std::vector<std::string> settings;
  for (char** setting = environ; *setting != nullptr; ++setting) {
    if (!std::string_view(*setting).starts_with("CLEAVE_")) settings.emplace_back(*setting);
  }
  return settings;
}

}  // namespace

Pipe::Pipe() {
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0) throw SystemError("cannot create a pipe: {}", std::strerror(errno));
  read_end_ = ends[0];
  write_end_ = ends[1];
}

Pipe::~Pipe() {
  close(read_end_);
  if (write_end_ >= 0) close(write_end_);
}

std::string Pipe::ReadLine() {
  close(std::exchange(write_end_, -1));
  std::string line;
  for (char next = 0; read(read_end_, &next, 1) == 1 && next != '\n';) line += next;
  return line;
}

// posix_spawn runs none of our code in the child, so it is safe where fork is not: after gRPC has started its threads.
ChildProcess::ChildProcess(const std::filesystem::path& program, std::vector<std::string> arguments, int input,
                           int output) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t nothing;
  sigemptyset(&nothing);
  posix_spawnattr_setsigmask(&attributes, &nothing);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETPGROUP);

  arguments.insert(arguments.begin(), program);
  std::vector<std::string> environment = ChildEnvironment();
  const int error = posix_spawn(&pid_, program.c_str(), &actions, &attributes, NullTerminated(arguments).data(),
                                NullTerminated(environment).data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw SystemError("cannot start {}: {}", Printable(program.native()), std::strerror(error));
}

ChildProcess::~ChildProcess() {
  Kill();
  if (pid_ != 0) waitpid(pid_, nullptr, 0);
}

bool ChildProcess::IsRunning() {
  if (pid_ != 0 && waitpid(pid_, nullptr, WNOHANG) != 0) pid_ = 0;
  return pid_ != 0;
}

void ChildProcess::Kill() const {
  if (pid_ != 0) kill(pid_, SIGKILL);
}

}  // namespace cleave
