// The cells of a table, as a spreadsheet or an editor saves it.
#pragma once

#include <string>
#include <vector>

namespace flaredisk {

struct CsvRow {
  std::size_t line;                // from 1
  std::vector<std::string> cells;  // trimmed, without quotes, and without the empty ones at the end
  char separator;                  // a comma, a semicolon, a tab or a space
  bool is_comment;                 // the line starts with #; its cells may still be a header
};

// Leaves out blank rows. The first row that is not a comment, or Excel's `sep=` line, sets the separator.
std::vector<CsvRow> csv_rows(const std::vector<std::string>& lines);

}  // namespace flaredisk
