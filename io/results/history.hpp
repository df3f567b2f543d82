// The Diagnostics as a row of history.csv or survey.csv.
#pragma once

#include <string>

#include "core/snapshot.hpp"

namespace flaredisk {

// Without line ends. The numbers read back bit for bit.
std::string diagnostics_header();
std::string diagnostics_row(const Diagnostics& diagnostics);

}  // namespace flaredisk
