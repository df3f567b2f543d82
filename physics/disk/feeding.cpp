#include "physics/disk/feeding.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace flaredisk {
namespace {

constexpr double never = std::numeric_limits<double>::infinity();

FeedingPhase periodic_phase(const Model::Feeding& feeding, double rate, double time) {
  // Switches are found by the same products that gave `until`, so a run that lands on one is past it.
  for (double cycle = std::floor(time / feeding.period) - 1.0;; cycle += 1.0) {
    const double quiet_from = (cycle + feeding.duty_cycle) * feeding.period;
    const double next_from = (cycle + 1.0) * feeding.period;
    if (time < quiet_from) return {rate, 0.0, quiet_from};
    if (time < next_from) return {0.0, 0.0, next_from};
  }
}

FeedingPhase tabulated_phase(const Model::Feeding& feeding, double time) {
  const auto next = std::upper_bound(feeding.times.begin(), feeding.times.end(), time);
  const auto row = next - feeding.times.begin();
  return {row == 0 ? 0.0 : feeding.rates[row - 1], 0.0, next == feeding.times.end() ? never : *next};
}

}  // namespace

FeedingPhase feeding_at(const Model& model, double time) {
  if (model.boundary.inner != InnerBoundary::injection) return {0.0, model.disk.alpha, never};
  FeedingPhase phase{model.disk.mass_loss_rate.value_or(0.0), 0.0, never};
  if (model.feeding.mode == FeedingMode::periodic) phase = periodic_phase(model.feeding, phase.rate, time);
  if (model.feeding.mode == FeedingMode::table) phase = tabulated_phase(model.feeding, time);
  phase.alpha = phase.rate > 0.0 ? model.disk.alpha : model.feeding.quiet_alpha.value_or(model.disk.alpha);
  return phase;
}

double peak_feeding_rate(const Model& model) {
  const std::vector<double>& rates = model.feeding.rates;
  if (model.feeding.mode == FeedingMode::table && !rates.empty()) return *std::max_element(rates.begin(), rates.end());
  return model.disk.mass_loss_rate.value_or(0.0);
}

}  // namespace flaredisk
