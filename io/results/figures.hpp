// The names under which the Diagnostics appear in every file.
#pragma once

#include <array>

#include "core/snapshot.hpp"

namespace flaredisk {

struct Figure {
  const char* name;
  const char* units;
  double Diagnostics::*member;
};

// All but `time` and the integer `steps`, which come before these.
inline constexpr std::array<Figure, 10> figures{{
    {"time_step", "s", &Diagnostics::time_step},
    {"equatorial_radius", "m", &Diagnostics::equatorial_radius},
    {"disk_mass", "kg", &Diagnostics::disk_mass},
    {"disk_angular_momentum", "kg m2/s", &Diagnostics::disk_angular_momentum},
    {"inner_mass_flux", "kg/s", &Diagnostics::inner_mass_flux},
    {"outer_mass_flux", "kg/s", &Diagnostics::outer_mass_flux},
    {"max_midplane_temperature", "K", &Diagnostics::max_midplane_temperature},
    {"max_midplane_tau", "", &Diagnostics::max_midplane_tau},
    {"mass_budget_error", "", &Diagnostics::mass_budget_error},
    {"angular_momentum_budget_error", "", &Diagnostics::angular_momentum_budget_error},
}};

}  // namespace flaredisk
