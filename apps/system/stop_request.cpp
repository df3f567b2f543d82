#include "apps/system/stop_request.hpp"

#include <fmt/format.h>

#include <atomic>
#include <cmath>
#include <csignal>

#include "core/errors.hpp"
#include "core/units.hpp"
#include "io/model/spelling.hpp"

namespace flaredisk {
namespace {

std::atomic<int> caught_signal{0};

void catch_signal(int number) {
  struct sigaction action {};
  action.sa_handler = [](int caught) { caught_signal = caught; };
  action.sa_flags = SA_RESTART;
  ::sigaction(number, &action, nullptr);
}

double clock_seconds(const std::string& text) {
  const std::vector<std::string> parts = split(text, ':');
  // Slurm reads 10:30 as minutes and seconds, and most people as hours and minutes.
  if (parts.size() != 3) throw InputError("write HH:MM:SS in full, or a number with its unit, such as 90min");
  double seconds = 0.0;
  for (const std::string& part : parts) {
    if (part.empty() || part.find_first_not_of("0123456789") != std::string::npos) {
      throw InputError(fmt::format("'{}' is not HH:MM:SS", text));
    }
    seconds = 60.0 * seconds + parse_quantity(part).number;
  }
  return seconds;
}

}  // namespace

double parse_wall_time(const std::string& text) {
  try {
    const double seconds = text.find(':') == std::string::npos ? to_si(text, "s") : clock_seconds(text);
    if (seconds <= 0.0) throw InputError("it must be above zero");
    return seconds;
  } catch (const InputError& error) {
    throw InputError(fmt::format("--wall-time: {}", error.what()));
  }
}

StopRequest::StopRequest(const std::string& wall_time)
    : wall_seconds_(wall_time.empty() ? HUGE_VAL : parse_wall_time(wall_time)) {
  catch_signal(SIGTERM);
  catch_signal(SIGINT);
  // Under nohup a closed terminal must not stop the run.
  if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN) catch_signal(SIGHUP);
  // Nor may a log that is piped into a program that has ended.
  std::signal(SIGPIPE, SIG_IGN);
}

StopRequest::StopRequest(const std::atomic<bool>* is_interrupted)
    : wall_seconds_(HUGE_VAL), is_interrupted_(is_interrupted) {}

bool StopRequest::is_due() const {
  return is_interrupted_ != nullptr ? is_interrupted_->load() : caught_signal != 0 || clock_.seconds() >= wall_seconds_;
}

std::string StopRequest::cause() const {
  if (is_interrupted_ != nullptr) return "an interrupt";
  switch (caught_signal) {
    case SIGTERM:
      return "SIGTERM";
    case SIGINT:
      return "SIGINT";
    case SIGHUP:
      return "SIGHUP";
    default:
      return "--wall-time";
  }
}

}  // namespace flaredisk
