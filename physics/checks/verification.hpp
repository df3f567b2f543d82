// Problems with known answers.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace flaredisk {

struct Measurement {
  std::string quantity;  // what was compared with what
  int cells;             // along R
  double error;
  std::optional<double> limit;        // the error must not exceed it
  std::optional<double> order;        // against the measurement before it
  std::optional<double> least_order;  // the order must reach it

  bool passed() const {
    return error <= limit.value_or(error) && (!least_order || order.value_or(0.0) >= *least_order);
  }
};

struct VerificationProblem {
  std::string name;
  std::string description;
  std::vector<Measurement> (*run)();  // needs a Runtime
};

const std::vector<VerificationProblem>& verification_problems();

}  // namespace flaredisk
