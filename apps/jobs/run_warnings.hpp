// Logs each of a run's warnings once, although its numbers change from one output to the next.
#pragma once

#include <set>
#include <string>
#include <vector>

namespace flaredisk {

class RunWarnings {
 public:
  // Returns both lists as one.
  std::vector<std::string> log_new(std::vector<std::string> of_the_disk, const std::vector<std::string>& of_the_light);

 private:
  std::set<std::string> kinds_;
};

}  // namespace flaredisk
