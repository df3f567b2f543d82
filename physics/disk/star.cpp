#include "physics/disk/star.hpp"

#include <cmath>

#include "core/roche.hpp"

namespace flaredisk {
namespace {

using constants::pi;

// Omega^2 R_pole^3 / GM
double spin_parameter(const Model::Star& star) { return 8.0 / 27.0 * square(star.rotation); }

// Over R_pole^3.
double roche_volume(double rotation) {
  constexpr int steps = 4000;
  double sum = 0.0;
  for (int n = 0; n < steps; ++n) {
    const double cosine = (n + 0.5) / steps;
    sum += std::pow(roche_radius(rotation, std::sqrt(1.0 - cosine * cosine)), 3);
  }
  return 4.0 / 3.0 * pi * sum / steps;
}

// Maps [0, 1] onto itself, with cells near zero a tenth of the even size.
double crowded(double x) { return x * (0.1 + 0.9 * x); }

}  // namespace

Star::Star(const Model::Star& settings) : settings_(settings) {
  const double mean_radius = settings.polar_radius * roche_radius(settings.rotation, std::sqrt(2.0 / 3.0));
  luminosity_ =
      4.0 * pi * square(mean_radius) * constants::stefan_boltzmann * std::pow(settings.effective_temperature, 4);
  const double effective_mass = 1.0 - spin_parameter(settings) * roche_volume(settings.rotation) / (2.0 * pi);
  polar_flux_ = luminosity_ / (4.0 * pi * square(settings.polar_radius) * effective_mass);
}

double Star::radius(double colatitude) const {
  return settings_.polar_radius * roche_radius(settings_.rotation, std::sin(colatitude));
}

Star::Gravity Star::gravity(double colatitude) const {
  const double x = radius(colatitude) / settings_.polar_radius;
  return {(1.0 / square(x) - spin_parameter(settings_) * x) * std::sin(colatitude), std::cos(colatitude) / square(x)};
}

double Star::flux(double colatitude) const {
  const Gravity g = gravity(colatitude);
  return polar_flux_ * std::hypot(g.radial, g.axial);
}

std::vector<StarBand> Star::bands() const {
  const int count = settings_.mesh;
  const auto edge = [&](int n) { return 0.5 * pi * (1.0 - crowded(1.0 - static_cast<double>(n) / count)); };
  const auto height = [&](double colatitude) { return radius(colatitude) * std::cos(colatitude); };
  std::vector<StarBand> bands;
  for (int n = 0; n < count; ++n) {
    const double colatitude = 0.5 * (edge(n) + edge(n + 1));
    const double r = radius(colatitude);
    const Gravity g = gravity(colatitude);
    const double strength = std::hypot(g.radial, g.axial);
    const double cos_tilt = (g.radial * std::sin(colatitude) + g.axial * std::cos(colatitude)) / strength;
    const double area = r * r * (std::cos(edge(n)) - std::cos(edge(n + 1))) / cos_tilt;
    bands.push_back({r * std::sin(colatitude), height(colatitude), g.radial / strength, g.axial / strength,
                     height(edge(n)), height(edge(n)) - height(edge(n + 1)), flux(colatitude) * area});
  }
  return bands;
}

std::vector<double> Star::azimuth_edges() const {
  const int meridians = (settings_.mesh + 1) / 2;
  std::vector<double> edges(meridians + 1);
  for (int n = 0; n <= meridians; ++n) edges[n] = pi * crowded(static_cast<double>(n) / meridians);
  return edges;
}

StarMesh Star::mesh() const {
  return {bands(), azimuth_edges(), settings_.limb_darkening, equatorial_radius(settings_)};
}

}  // namespace flaredisk
