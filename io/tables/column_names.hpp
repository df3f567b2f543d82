// Which cell of a header names which column, and in what unit.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "io/tables/cells.hpp"
#include "io/tables/columns.hpp"

namespace flaredisk {

struct NamedColumns {
  std::map<std::string, Heading> headings;       // by label; the units are as written, and not yet checked
  std::vector<std::string> missing;              // labels that are needed
  std::vector<std::string> repeated;             // labels that two cells claim
  std::map<std::size_t, std::string> outranked;  // why a cell with a known name is unused
};

NamedColumns name_columns(const Cells& header, const std::vector<Column>& columns);

// "time [yr],rate [Msun/yr]", for messages.
std::string example_header(const std::vector<Column>& columns);

// The unit in "[d]", " (d)", "_d", " / d" or " in d". Empty for "-".
std::string unit_in(const std::string& text);

// Throws InputError unless a header may give this unit, with or without a scale, to this column.
void check_unit(const std::string& unit, const Column& column);
bool suits(const std::string& unit, const Column& column);

// A detector's own unit, such as ADU or e-/s, which has no scale in SI.
bool is_counts(const std::string& unit);

// Whether numbers in this unit are taken as they stand.
bool is_unconverted(const std::string& unit);

}  // namespace flaredisk
