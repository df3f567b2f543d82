// Vertical balance for the present temperature.
#pragma once

#include "kernels/hydro/gas.hpp"

namespace flaredisk {

// Finds each ring's balanced shape and its active layers. In hydrostatic mode the gas then takes that shape; in free
// mode only the inactive layers do. Ghost rings follow; those of a fixed edge keep their mass.
void restore_vertical_balance(const HydroContext& context, const Gas& gas, int rings);

// Sets face_a2 from the shapes as they stand, which restore_vertical_balance() does for the shapes that it finds.
void find_face_a2(const HydroContext& context, const Gas& gas);

// In hydrostatic mode, gives each ring the content of its Column, in the shape that it has.
void settle_columns(const HydroContext& context, const Gas& gas);

// Finds the shapes likewise, and gives each ring, ghosts too, the density that holds its Column's mass.
void spread_columns(const HydroContext& context, const Gas& gas);

// Sets the content of each of `columns` from the cells.
void measure_contents(const HydroContext& context, const Gas& gas, const PerRing<Column>& columns);

// Takes the gas as it stands for the start: measures each ring's content, and clears its books.
void open_books(const HydroContext& context, const Gas& gas);

// Notes what has passed each face so far.
void open_cycle(const HydroContext& context);

}  // namespace flaredisk
