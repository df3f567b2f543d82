#include "io/results/folder_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>

#include <cerrno>

#include "core/errors.hpp"

namespace flaredisk {
namespace {

std::filesystem::path lock_file_in(const std::filesystem::path& folder) {
  make_folder(folder);
  return folder / ".flaredisk.lock";
}

}  // namespace

FolderLock::FolderLock(const std::filesystem::path& folder) : file_(lock_file_in(folder), O_RDWR | O_CREAT) {
  // Any other failure means a file system without locks, which must not keep a run from starting.
  if (::flock(file_.descriptor(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw InputError(fmt::format("{} is in use by another flaredisk that is still running", folder.string()));
  }
}

}  // namespace flaredisk
