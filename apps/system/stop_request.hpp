// Tells a run when to stop early: on SIGTERM, SIGINT or SIGHUP, or when its wall time is up.
#pragma once

#include <atomic>
#include <string>

#include "apps/system/stopwatch.hpp"

namespace flaredisk {

// Seconds, from "90 min", "1.5h", a bare number or "HH:MM:SS". Throws InputError.
double parse_wall_time(const std::string& text);

class StopRequest {
 public:
  // Starts the clock and catches the signals. An empty `wall_time` sets no limit.
  explicit StopRequest(const std::string& wall_time);
  // For a host program that keeps the signals to itself, and sets this flag to interrupt.
  explicit StopRequest(const std::atomic<bool>* is_interrupted);

  bool is_due() const;
  std::string cause() const;

 private:
  Stopwatch clock_;
  double wall_seconds_;
  const std::atomic<bool>* is_interrupted_ = nullptr;
};

}  // namespace flaredisk
