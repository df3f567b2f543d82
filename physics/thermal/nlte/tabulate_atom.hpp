// Fills the table of the atom.
#pragma once

#include <vector>

#include "kernels/nlte/atom_table.hpp"

namespace flaredisk::nlte {

// A list of one, because the table is too large for a stack. `fineness` is 1 or 2, and multiplies the frequencies.
std::vector<AtomTable> tabulate_atom(int fineness = 1);

}  // namespace flaredisk::nlte
