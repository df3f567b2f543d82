// Keeps two programs from writing to one folder.
#pragma once

#include <filesystem>

#include "io/results/durable_file.hpp"

namespace flaredisk {

// The system drops the lock when its process dies, so a kill leaves none behind.
class FolderLock {
 public:
  // Makes the folder. Throws InputError when another process holds it.
  explicit FolderLock(const std::filesystem::path& folder);

 private:
  OpenFile file_;
};

}  // namespace flaredisk
