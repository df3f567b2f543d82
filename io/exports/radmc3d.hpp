// Input files for the radiative transfer program RADMC-3D.
#pragma once

#include "core/model.hpp"
#include "core/snapshot.hpp"
#include "io/exports/text_files.hpp"

namespace flaredisk {

// The disk on a spherical grid, in cgs, with the star and the settings for radio free-free emission.
// Throws InputError when the snapshot lacks a field that it needs.
TextFiles export_radmc3d(const Model& model, const Snapshot& snapshot);

}  // namespace flaredisk
