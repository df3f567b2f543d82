#include "apps/survey/mailbox.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <thread>

#include "apps/system/stopwatch.hpp"
#include "core/errors.hpp"
#include "io/model/spelling.hpp"
#include "io/results/durable_file.hpp"

namespace flaredisk {

namespace fs = std::filesystem;

Mailbox::Mailbox(fs::path stem, int rank, int size, double patience)
    : stem_(std::move(stem)), rank_(rank), size_(size), patience_(patience) {}

fs::path Mailbox::letter(const char* direction, int task) const {
  return fs::path(stem_).concat(fmt::format(".{}-{}", direction, task));
}

std::string Mailbox::receive(const fs::path& file, int sender) const {
  const Stopwatch clock;
  while (!is_present(file)) {
    if (clock.seconds() > patience_) {
      std::error_code ignored;
      fs::remove(letter("from", rank_), ignored);
      throw RunError(
          fmt::format("task {} of {} has not answered in {}: without PMI, all tasks of srun must run the "
                      "survey, from one shared folder. To run it alone, unset SLURM_STEP_NUM_TASKS",
                      sender, size_, stem_.parent_path().string()));
    }
    std::this_thread::sleep_for(std::chrono::duration<double>(std::clamp(0.1 * clock.seconds(), 0.002, 1.0)));
    // NFS remembers that a name is absent until its folder is opened again.
    const OpenFile folder(stem_.parent_path(), O_RDONLY | O_DIRECTORY);
  }
  std::string text = file_contents(file);
  remove_file(file);
  return text;
}

std::vector<std::string> Mailbox::gather(const std::string& text) {
  std::string all = text;
  if (rank_ == 0) {
    for (int task = 1; task < size_; ++task) all += '\0' + receive(letter("from", task), task);
    for (int task = 1; task < size_; ++task) replace_file(letter("to", task), all);
  } else {
    replace_file(letter("from", rank_), text);
    all = receive(letter("to", rank_), 0);
  }
  patience_ = HUGE_VAL;  // a model may take days
  return split(all, '\0');
}

}  // namespace flaredisk
