// Where the closure is outside what it has been shown to hold for.
#pragma once

#include <string>
#include <vector>

#include "physics/thermal/nlte/radiative_equilibrium.hpp"

namespace flaredisk::nlte {

std::vector<std::string> limit_warnings(const Model& model, const RadiativeEquilibrium& equilibrium,
                                        const std::vector<BlockGas>& gas);

}  // namespace flaredisk::nlte
