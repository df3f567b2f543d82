// What the titles and comments above a table say of its units.
#pragma once

#include <string>

#include "io/tables/columns.hpp"

namespace flaredisk {

// The unit in astropy's "- {name: time, unit: d, datatype: float64}", if the comment is about this name.
std::string ecsv_unit(const std::string& comment, const std::string& name);

// The words by which a remark mentions a unit that this column could have, other than that of its bare numbers.
std::string other_unit_in(const std::string& remark, const Column& column);

}  // namespace flaredisk
