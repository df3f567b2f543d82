// Radial profiles for a spreadsheet or a plotting script.
#pragma once

#include "core/model.hpp"
#include "core/snapshot.hpp"
#include "io/exports/text_files.hpp"

namespace flaredisk {

// One row for each of Snapshot::r, with the profiles and the midplane values of any fields.
TextFiles export_profiles_csv(const Model& model, const Snapshot& snapshot);

}  // namespace flaredisk
