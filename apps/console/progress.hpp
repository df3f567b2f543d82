// How far a run has come: a bar on a terminal, and plain lines in a log.
#pragma once

#include <cstdint>
#include <string>

#include "apps/system/stopwatch.hpp"

namespace flaredisk {

struct ProgressPoint {
  double wall_seconds;
  double time;
  std::int64_t cell_updates;
};

// The speed is that since `recent`, and the time left comes from the pace since `first`.
// With a `width`, it begins with a bar and fits in that many columns.
std::string progress_line(const ProgressPoint& first, const ProgressPoint& recent, const ProgressPoint& now, double end,
                          int width);

class Progress {
 public:
  Progress(double time, std::int64_t cell_updates, double end);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  // Cheap enough for every cycle.
  void update(double time, std::int64_t cell_updates);

 private:
  Stopwatch clock_;
  double end_;
  bool draws_bar_;
  ProgressPoint first_;
  ProgressPoint shown_;
};

}  // namespace flaredisk
