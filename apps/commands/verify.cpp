// flaredisk verify: the problems with known answers.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>

#include "apps/commands/commands.hpp"
#include "apps/console/log.hpp"
#include "core/errors.hpp"
#include "io/model/spelling.hpp"
#include "physics/checks/verification.hpp"
#include "physics/runtime.hpp"

namespace flaredisk {
namespace {

std::vector<VerificationProblem> chosen_problems(const std::string& name) {
  if (name.empty()) return verification_problems();
  std::vector<std::string> names;
  for (const VerificationProblem& problem : verification_problems()) {
    if (problem.name == lower_case(name)) return {problem};
    names.push_back(problem.name);
  }
  throw InputError(fmt::format("there is no problem '{}'; the nearest is {}", name, nearest_name(name, names)));
}

void print_measurements(const std::vector<Measurement>& measurements) {
  std::size_t width = std::string_view("quantity").size();
  for (const Measurement& measurement : measurements) width = std::max(width, measurement.quantity.size());
  constexpr const char* row = "  {:<{}} {:>6} {:>10} {:>9} {:>6} {:>6}  {}\n";
  fmt::print(row, "quantity", width, "cells", "error", "limit", "order", "least", "result");
  const auto order_text = [](const std::optional<double>& order) {
    return order ? fmt::format("{:.2f}", *order) : "-";
  };
  for (const Measurement& measurement : measurements) {
    fmt::print(row, measurement.quantity, width, measurement.cells, fmt::format("{:.3e}", measurement.error),
               measurement.limit ? fmt::format("{:.2e}", *measurement.limit) : "-", order_text(measurement.order),
               order_text(measurement.least_order), measurement.passed() ? "ok" : "FAILED");
  }
}

bool passes(const VerificationProblem& problem) {
  fmt::print("{}: {}\n", problem.name, problem.description);
  std::fflush(stdout);
  try {
    const std::vector<Measurement> measurements = problem.run();
    print_measurements(measurements);
    return std::all_of(measurements.begin(), measurements.end(), std::mem_fn(&Measurement::passed));
  } catch (const RunError& error) {
    fmt::print("  FAILED: {}\n", error.what());
    return false;
  }
}

}  // namespace

Exit commands::verify(const Options& options) {
  const std::vector<VerificationProblem> problems = chosen_problems(options.name);
  if (options.list) {
    for (const VerificationProblem& problem : problems) fmt::print("{:<24} {}\n", problem.name, problem.description);
    return Exit::done;
  }
  const Runtime runtime(options.threads);
  std::vector<std::string> failed;
  for (const VerificationProblem& problem : problems) {
    if (!passes(problem)) failed.push_back(problem.name);
    fmt::print("\n");
  }
  fmt::print("{} of {} passed\n", problems.size() - failed.size(), problems.size());
  if (failed.empty()) return Exit::done;
  std::fflush(stdout);
  log::error(fmt::format("failed: {}", fmt::join(failed, ", ")));
  return Exit::failed;
}

}  // namespace flaredisk
