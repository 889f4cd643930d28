#pragma once

#include <sys/types.h>

#include <filesystem>
#include <string>
#include <vector>

namespace cleave {

class Pipe {
 public:
  Pipe();
  Pipe(const Pipe&) = delete;
  Pipe& operator=(const Pipe&) = delete;
  ~Pipe();

  int read_end() const { return read_end_; }
  int write_end() const { return write_end_; }
  // Closes this process's write end, then reads up to the first line break or the end.
  std::string ReadLine();

 private:
  int read_end_;
  int write_end_;
};

// A program that runs until this object is destroyed. It has its own process group, so that Ctrl-C reaches the parent
// alone, and none of the parent's CLEAVE_ settings.
class ChildProcess {
 public:
  // `input` and `output` become its standard input and output.
  ChildProcess(const std::filesystem::path& program, std::vector<std::string> arguments, int input, int output);
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  ~ChildProcess();

  bool IsRunning();
  // Does not wait, so that several can wind up at the same time.
  void Kill() const;

 private:
  pid_t pid_ = 0;
};

}  // namespace cleave
