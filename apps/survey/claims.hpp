// Lets ranks take models as they fall free. A claim is a folder, because making one is atomic on every shared
// file system; so no rank has to stop computing in order to hand out work.
#pragma once

#include <filesystem>

#include "io/results/folder_lock.hpp"

namespace flaredisk {

// True for exactly one of the ranks that ask.
bool claim_model(const std::filesystem::path& survey_folder, std::size_t number);

// The first rank holds one while the survey lasts. It locks the folder, and clears the claims of any earlier survey.
class ClaimBoard {
 public:
  explicit ClaimBoard(const std::filesystem::path& survey_folder);
  ~ClaimBoard();
  ClaimBoard(const ClaimBoard&) = delete;
  ClaimBoard& operator=(const ClaimBoard&) = delete;

 private:
  FolderLock lock_;
  std::filesystem::path claims_;
};

}  // namespace flaredisk
