// Lets tasks that have no MPI exchange texts, through hidden files in a folder that they all see.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace flaredisk {

class Mailbox {
 public:
  // The files' names start with `stem`. The first exchange fails if a task has not come within `patience` seconds.
  Mailbox(std::filesystem::path stem, int rank, int size, double patience);

  // Every task's text, in their order. The first task collects and answers them, and each file goes as it is read.
  std::vector<std::string> gather(const std::string& text);

 private:
  std::filesystem::path letter(const char* direction, int task) const;
  std::string receive(const std::filesystem::path& file, int sender) const;

  std::filesystem::path stem_;
  int rank_;
  int size_;
  double patience_;
};

}  // namespace flaredisk
