// The profile of a line of hydrogen.
#pragma once

#include "physics/light/scene.hpp"

namespace flaredisk {

struct LineResult {
  std::vector<LineProfile> profiles;  // one for each inclination
  double share_from_edge;             // of the photons that escape the line, those made at the grid's edge
};

// The scene must hold the snapshot.
LineResult observe_line(Scene& scene, const Model& model, const Sight& sight, const Snapshot& snapshot,
                        const HydrogenLine& line);

}  // namespace flaredisk
