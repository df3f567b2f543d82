// Orders a sweep into waves, within each of which the passages can be made at once.
#pragma once

#include <vector>

#include "kernels/nlte/transport.hpp"

namespace flaredisk::nlte {

// Sorts one cone's passages, so that each still reads what it would have read in their first order. Returns the end of
// each wave. `midplanes` counts the places that Passage::midplane names.
std::vector<int> sort_into_waves(std::vector<Passage>& passages, int blocks, int midplanes);

}  // namespace flaredisk::nlte
