#include "io/model/feeding_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <optional>

#include "core/errors.hpp"
#include "core/units.hpp"
#include "io/model/csv_rows.hpp"
#include "io/model/keys.hpp"
#include "io/model/spelling.hpp"
#include "io/model/text_input.hpp"

namespace flaredisk {
namespace {

struct Column {
  std::string label;
  std::vector<std::string> names;  // the longer first
  Measure measure;
  std::size_t index;
  std::string unit = {};  // from the header
};

bool has_number(const CsvRow& row) {
  return std::any_of(row.cells.begin(), row.cells.end(),
                     [](const std::string& cell) { return cell.find_first_of("0123456789+-.,") == 0 && cell != "-"; });
}

// The unit in "[d]", " (d)", "_d", " / d" or " in d".
std::string unit_in(const std::string& text) {
  std::string unit = text.substr(std::min(text.find_first_not_of(" _/[("), text.size()));
  unit.erase(unit.find_last_not_of(" ])") + 1);
  return starts_with(unit, "in ") ? unit.substr(3) : unit;
}

// What follows the column's name in a cell of the header, if the cell names this column.
std::optional<std::string> after_name(const std::string& cell, const Column& column) {
  std::string folded = lower_case(cell);
  std::replace_if(
      folded.begin(), folded.end(), [](char letter) { return letter == '_' || letter == '-'; }, ' ');
  for (const std::string& name : column.names) {
    if (starts_with(folded, name) && std::isalnum(static_cast<unsigned char>(folded[name.size()])) == 0) {
      return cell.substr(name.size());
    }
  }
  return std::nullopt;
}

// Whether 1,000 or 1.000 could be a thousand.
bool looks_grouped(const std::string& cell, char mark) {
  const std::size_t at = cell.find_first_not_of("0123456789");
  if (at == 0 || at > 3 || cell[0] == '0' || cell[at] != mark) return false;
  const std::size_t end = std::min(cell.find_first_not_of("0123456789", at + 1), cell.size());
  return end == at + 4 && cell[end] != 'e' && cell[end] != 'E';
}

class TableReader {
 public:
  TableReader(const std::filesystem::path& file, Mistakes& mistakes)
      : file_(file.string()), rows_(csv_rows(read_lines(file))), mistakes_(mistakes) {}

  FeedingTable read() {
    const auto first_data =
        std::find_if(rows_.begin(), rows_.end(), [](const CsvRow& row) { return !row.is_comment && has_number(row); });
    const std::vector<CsvRow> above(rows_.begin(), first_data);
    rows_.erase(rows_.begin(), first_data);
    rows_.erase(std::remove_if(rows_.begin(), rows_.end(), [](const CsvRow& row) { return row.is_comment; }),
                rows_.end());
    if (rows_.empty()) throw InputError(file_ + " has no rows of numbers");
    if (rows_.size() > most_feeding_rows) {
      throw InputError(fmt::format("{} has more than the limit of {} rows", file_, most_feeding_rows));
    }
    const std::size_t earlier_mistakes = mistakes_.count();
    read_heading(above);
    if (mistakes_.count() > earlier_mistakes) return {};
    has_decimal_comma_ = std::any_of(rows_.begin(), rows_.end(), [&](const CsvRow& row) {
      return (cell(row, time_) + cell(row, rate_)).find(',') != std::string::npos;
    });
    for (const CsvRow& row : rows_) attempt(row, &TableReader::read_row);
    return table_;
  }

 private:
  static std::string cell(const CsvRow& row, const Column& column) {
    return column.index < row.cells.size() ? row.cells[column.index] : "";
  }

  static std::vector<std::size_t> cells_naming(const CsvRow& row, const Column& column) {
    std::vector<std::size_t> found;
    for (std::size_t index = 0; index < row.cells.size(); ++index) {
      if (after_name(row.cells[index], column)) found.push_back(index);
    }
    return found;
  }

  static void set_unit(Column& column, const std::string& unit) {
    if (unit.empty()) return;
    if (!column.unit.empty()) throw InputError(fmt::format("the header gives the {}'s unit already", column.label));
    parse_unit_like(unit, column.measure.bare_unit());
    column.unit = unit;
  }

  void attempt(const CsvRow& row, void (TableReader::*step)(const CsvRow&)) {
    try {
      (this->*step)(row);
    } catch (const InputError& error) {
      mistakes_.add(fmt::format("{}:{}", file_, row.line), error.what());
    }
  }

  void read_heading(const std::vector<CsvRow>& rows) {
    for (const CsvRow& row : rows) {
      if (!row.is_comment) attempt(row, has_header_ ? &TableReader::read_units : &TableReader::read_header);
    }
    // NumPy writes its header as a comment, and the units in it must not be lost.
    for (auto row = rows.rbegin(); row != rows.rend() && !has_header_; ++row) {
      const bool names_both = !cells_naming(*row, time_).empty() && !cells_naming(*row, rate_).empty();
      if (row->is_comment && names_both && row->cells.size() == rows_.front().cells.size()) {
        attempt(*row, &TableReader::read_header);
      }
    }
    for (const CsvRow& row : rows) {
      if (row.is_comment && !has_header_) attempt(row, &TableReader::refuse_other_units);
    }
  }

  void refuse_other_units(const CsvRow& comment) {
    const std::string text = lower_case(fmt::format("{}", fmt::join(comment.cells, " ")));
    for (const char* unit : {"days", "hours", "weeks", "seconds", "[d]", "(d)", "[s]", "(s)", "kg/s", "g/s"}) {
      if (text.find(unit) == std::string::npos) continue;
      throw InputError(
          fmt::format("this comment mentions {}, but bare numbers are in {} and {}; give the units in a "
                      "header such as 'time [d],rate [kg/s]'",
                      unit, time_.measure.bare_unit(), rate_.measure.bare_unit()));
    }
  }

  void read_header(const CsvRow& row) {
    for (const Column* column : {&time_, &rate_}) {
      const std::size_t count = cells_naming(row, *column).size();
      if (count == 1) continue;
      throw InputError(fmt::format(
          "{} column is named '{}'; expected a header such as 'time [yr],rate [Msun/yr]', or a # before a title",
          count == 0 ? "no" : "more than one", column->label));
    }
    has_header_ = true;
    width_ = row.cells.size();
    for (Column* column : {&time_, &rate_}) {
      column->index = cells_naming(row, *column).front();
      set_unit(*column, unit_in(after_name(cell(row, *column), *column).value_or("")));
    }
  }

  void read_units(const CsvRow& row) {
    for (Column* column : {&time_, &rate_}) set_unit(*column, unit_in(cell(row, *column)));
  }

  void read_row(const CsvRow& row) {
    if (row.cells.size() > width_) {
      throw InputError(fmt::format("found {} cells, but expected {}; {}name any further columns in a header",
                                   row.cells.size(), width_,
                                   row.separator == ',' ? "write no decimal commas, and " : ""));
    }
    const double time = number(row, time_);
    const double rate = number(row, rate_);
    if (!table_.times.empty() && time <= table_.times.back()) {
      throw InputError(fmt::format("the time {} is not later than the one before it", cell(row, time_)));
    }
    table_.times.push_back(time);
    table_.rates.push_back(rate);
  }

  double number(const CsvRow& row, const Column& column) const {
    std::string text = cell(row, column);
    try {
      if (looks_grouped(text, ',') || (has_decimal_comma_ && looks_grouped(text, '.'))) {
        throw InputError(fmt::format(
            "'{}' may have a thousands separator; write a thousand as 1000, and a fraction as 1,5 or 1,5000", text));
      }
      std::replace(text.begin(), text.end(), ',', '.');
      return column.measure.read(parse_quantity(text).unit.empty() ? text + " " + column.unit : text);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", column.label, error.what()));
    }
  }

  std::string file_;
  std::vector<CsvRow> rows_;
  Mistakes& mistakes_;
  Column time_{"time", {"times", "time", "t"}, feeding_time_measure(), 0};
  Column rate_{"rate", {"mass loss rate", "feeding rate", "rates", "rate", "mdot", "m dot"}, feeding_rate_measure(), 1};
  std::size_t width_ = 2;
  bool has_header_ = false;
  bool has_decimal_comma_ = false;
  FeedingTable table_;
};

}  // namespace

FeedingTable read_feeding_table(const std::filesystem::path& file, Mistakes& mistakes) {
  return TableReader(file, mistakes).read();
}

}  // namespace flaredisk
