// Tells a table's titles, header and units from its data.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "io/model/mistakes.hpp"
#include "io/tables/cells.hpp"
#include "io/tables/columns.hpp"

namespace flaredisk {

struct TableLine {
  std::size_t number;  // from 1
  std::string text;    // without the # of a comment
  bool is_comment;
};

struct Header {
  std::map<std::string, Heading> headings;  // by label, for the columns that are used
  Cells cells;                              // empty if the file has no header
  std::size_t width = 0;
  char separator = ' ';
  std::size_t first_data_line = 0;
  std::vector<std::string> warnings;
};

// `lines` are the first of the file that are not blank, and end in a row.
// `separator` is that of Excel's `sep=` line, or zero.
// Notes in `mistakes` what is wrong or ambiguous, and throws InputError when no row has a number.
Header find_header(const std::vector<TableLine>& lines, char separator, const TableLayout& layout,
                   const std::string& file, Mistakes& mistakes);

}  // namespace flaredisk
