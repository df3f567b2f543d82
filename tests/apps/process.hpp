// A child process whose output is kept.
#pragma once

#include <sys/types.h>

#include <functional>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

namespace flaredisk {

using Words = std::vector<std::string>;

struct Outcome {
  int status;  // the exit status, or minus the signal that killed it
  std::string out;
  std::string log;
};

std::ostream& operator<<(std::ostream& stream, const Outcome& outcome);

class Process {
 public:
  // `prepare` runs in the child, just before the command.
  explicit Process(const Words& command, const std::function<void()>& prepare = {});
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  // False if the process ends first.
  bool runs_until(const std::function<bool()>& condition);
  void send(int signal) const;
  Outcome wait();

 private:
  bool has_ended(int wait_flags);

  int out_;
  int log_;
  pid_t id_;
  std::optional<int> status_;
};

}  // namespace flaredisk
