#include "physics/disk/star.hpp"

#include <gtest/gtest.h>

namespace flaredisk {
namespace {

Star b0_star(double rotation) {
  Model::Star settings;
  settings.rotation = rotation;
  return Star(settings);
}

TEST(Star, MatchesTheReferenceSurface) {
  struct Point {
    double rotation, colatitude, radius, temperature;
  };
  for (const Point& point : {Point{0.8, 0, 1.0, 32583.1},
                             {0.8, 30, 1.0255688, 31789.3},
                             {0.8, 60, 1.0928033, 29673.0},
                             {0.8, 85, 1.1390611, 28144.7},
                             {1, 0, 1.0, 35984.6},
                             {1, 30, 1.0418891, 34598.0},
                             {1, 60, 1.1847925, 29860.0},
                             {1, 85, 1.4292398, 19043.2}}) {
    const Star star = b0_star(point.rotation);
    const double colatitude = point.colatitude * constants::degree;
    EXPECT_NEAR(star.radius(colatitude) / Model::Star().polar_radius, point.radius, 1e-6);
    EXPECT_NEAR(std::pow(star.flux(colatitude) / constants::stefan_boltzmann, 0.25), point.temperature, 0.1);
  }
  EXPECT_NEAR(b0_star(0.8).luminosity() / 1.095136e31, 1.0, 1e-6);
  EXPECT_NEAR(b0_star(1.0).luminosity() / 1.243549e31, 1.0, 1e-6);
}

TEST(Star, TheSurfaceFluxSumsToTheLuminosity) {
  for (const double rotation : {0.0, 0.5, 0.9, 1.0}) {
    const Star star = b0_star(rotation);
    double power = 0.0;
    for (const StarBand& band : star.bands()) power += 4.0 * constants::pi * band.power;
    EXPECT_NEAR(power / star.luminosity(), 1.0, 1e-4) << rotation;
  }
}

}  // namespace
}  // namespace flaredisk
