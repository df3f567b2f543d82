// Whether a model lies where its equations hold. Needs no Runtime.
#pragma once

#include <string>
#include <vector>

#include "core/model.hpp"
#include "core/snapshot.hpp"

namespace flaredisk {

using Warnings = std::vector<std::string>;

inline Warnings operator+(Warnings first, const Warnings& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

// Where the star's gravity is not the only force that counts: its light outweighs it, or the disk's own mass does.
Warnings weight_warnings(const Model& model, double disk_mass);

// Where a disk in Keplerian, hydrostatic balance reaches past its sonic point.
Warnings sonic_warnings(const Model& model, const Snapshot& disk);

// Rows of the feeding table that a run never reaches, and a rate that its outer edge will not hold.
Warnings feeding_warnings(const Model& model);

}  // namespace flaredisk
