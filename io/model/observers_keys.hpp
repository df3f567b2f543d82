// The star and the disk as observers quote them. Each of these keys converts to one that the model holds.
#pragma once

#include "io/model/key_kinds.hpp"

namespace flaredisk::observers_keys {

// `target` is the binding of the key that it stands for.
Binding orbital_ratio(const Model::Star& star, const Binding& target);
Binding equatorial_radius(const Model::Star& star, const Binding& target);
Binding luminosity(const Model::Star& star, const Binding& target);
Binding base_density(const Model& model, const Binding& target);
Binding density_slope(const Model::Disk& disk, const Binding& target);

// The bolometric coefficient of a dwarf of this temperature.
double tabulated_limb_darkening(double effective_temperature);

}  // namespace flaredisk::observers_keys
