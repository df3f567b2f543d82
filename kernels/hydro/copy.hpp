// Copies of the gas that stay on the device.
#pragma once

#include "kernels/hydro/gas.hpp"

namespace flaredisk {

// Copies the rings [begin, end); the ghost rings may be among them.
void copy_gas(const Mesh& mesh, int begin, int end, const Gas& from, const Gas& to);

// Copies every ring, with its books.
void copy_state(const Mesh& mesh, const Gas& from, const PerRing<Column>& from_column, const Gas& to,
                const PerRing<Column>& to_column);

}  // namespace flaredisk
