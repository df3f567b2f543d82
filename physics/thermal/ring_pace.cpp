#include "physics/thermal/ring_pace.hpp"

#include <algorithm>

#include "kernels/radiation/relaxation.hpp"

namespace flaredisk {
namespace {

constexpr int slowest_zone = 4;
constexpr double tolerated_lag = 1e-3;  // in ln T

// Whether the cycle that ends at `time` passes a multiple of 2^zone such cycles.
bool is_turn_of(int zone, double time, double span) {
  // The shift keeps round-off from deciding, when cycles are equal and start at zero.
  const double cycles = time / span + 0.382, period = 1 << zone;
  return std::floor(cycles / period) != std::floor((cycles - 1.0) / period);
}

}  // namespace

RingPace::RingPace(const Grid& grid) : rings_(grid.rings()), eager_rings_(rings_), lag_("temperature lag", rings_) {
  // In its own orbits, a ring of a slower zone so still follows twice as fast as the first ring does.
  for (int zone = 0; zone < slowest_zone; ++zone) {
    const double log_radius = (zone + 2) * std::log(2.0) / 1.5;
    zone_ends_.push_back(static_cast<int>(std::min<double>(std::ceil(log_radius / grid.log_spacing()), rings_)));
  }
}

int RingPace::rings_due(double time, double span) const {
  for (int zone = 0; zone < slowest_zone; ++zone) {
    if (!is_turn_of(zone + 1, time, span)) return std::max(zone_ends_[zone], eager_rings_);
  }
  return rings_;
}

bool RingPace::is_full_turn(double time, double span) { return is_turn_of(slowest_zone, time, span); }

void RingPace::notice_lag(const RadiationFields& fields, const Field& density) {
  if (zone_ends_.front() == rings_) return;
  weigh_mismatch(fields, density, lag_);
  lag_.download();
  for (eager_rings_ = rings_; eager_rings_ > 0 && lag_.host(eager_rings_ - 1) < tolerated_lag;) --eager_rings_;
}

void RingPace::save(SavedState& state) const { state["eager_rings"] = {static_cast<double>(eager_rings_)}; }

void RingPace::restore(const SavedState& state) {
  // Earlier releases had every ring due in every cycle.
  if (state.count("eager_rings") == 0) return;
  eager_rings_ = saved_count(saved_values(state, "eager_rings", 1)[0], "eager_rings", 0, rings_);
}

}  // namespace flaredisk
