#include "physics/light/time_nodes.hpp"

#include <algorithm>
#include <cmath>

namespace flaredisk {

TimeNodes::TimeNodes(const std::vector<RunPhase>& phases, const std::vector<double>& wanted, int degree)
    : wanted_count_(wanted.size()) {
  for (int n = 0; n <= degree; ++n) ages_.push_back(0.5 - 0.5 * std::cos(constants::pi * n / degree));
  // Those of the start come first.
  std::vector<std::vector<std::size_t>> by_phase(phases.size() + 1);
  for (std::size_t n = 0; n < wanted.size(); ++n) {
    by_phase[phases.empty() || wanted[n] <= 0.0 ? 0 : phase_at(phases, wanted[n]) + 1].push_back(n);
  }
  for (const std::size_t n : by_phase[0]) terms_.push_back({n, add_node(0.0), 1.0});
  for (std::size_t number = 0; number < phases.size(); ++number) {
    std::vector<std::size_t>& own = by_phase[number + 1];
    const auto is_earlier = [&](std::size_t a, std::size_t b) { return wanted[a] < wanted[b]; };
    if (!std::is_sorted(own.begin(), own.end(), is_earlier)) std::sort(own.begin(), own.end(), is_earlier);
    if (own.size() < ages_.size()) {
      for (const std::size_t n : own) terms_.push_back({n, add_node(wanted[n]), 1.0});
      continue;
    }
    const std::size_t first = add_node(phases[number].start);
    for (int n = 1; n <= degree; ++n) times_.push_back(phases[number].time(ages_[n]));
    for (const std::size_t n : own) weigh(n, first, phases[number].age(wanted[n]));
  }
}

std::size_t TimeNodes::add_node(double time) {
  if (times_.empty() || times_.back() != time) times_.push_back(time);
  return times_.size() - 1;
}

// The barycentric formula for Chebyshev's extreme points.
void TimeNodes::weigh(std::size_t wanted, std::size_t first_node, double age) {
  const std::size_t first_term = terms_.size();
  double sum = 0.0;
  for (std::size_t n = 0; n < ages_.size(); ++n) {
    const double size = n == 0 || n + 1 == ages_.size() ? 0.5 : 1.0;
    const double weight = (n % 2 == 0 ? size : -size) / (age == ages_[n] ? 1e-100 : age - ages_[n]);
    terms_.push_back({wanted, first_node + n, weight});
    sum += weight;
  }
  for (std::size_t n = first_term; n < terms_.size(); ++n) terms_[n].weight /= sum;
}

std::vector<double> TimeNodes::interpolate(const std::vector<double>& values, std::size_t width) const {
  std::vector<double> result(wanted_count_ * width);
  for (const Term& term : terms_) {
    for (std::size_t n = 0; n < width; ++n)
      result[term.wanted * width + n] += term.weight * values[term.node * width + n];
  }
  return result;
}

}  // namespace flaredisk
