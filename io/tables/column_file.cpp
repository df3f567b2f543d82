#include "io/tables/column_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "core/errors.hpp"
#include "core/units.hpp"
#include "io/model/spelling.hpp"
#include "io/model/text_input.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/header.hpp"

namespace flaredisk {
namespace {

constexpr auto none = std::string::npos;
constexpr std::size_t most_mistakes = 1000;

// Hands out the lines that have something in them.
class LineReader {
 public:
  explicit LineReader(std::string_view text) : rest_(text) {}

  std::optional<TableLine> next() {
    while (!rest_.empty()) {
      const std::string_view line = take_line();
      if (line.find_first_not_of(" \t,;\"\x1a") == none || is_rule(line)) continue;
      if (is_comment(line)) return TableLine{number_, without_comment_mark(as_utf8(line)), true};
      TableLine row{number_, as_utf8(line), false};
      if (has_odd_quotes(line)) row.text += take_rest_of_cell();
      return row;
    }
    return std::nullopt;
  }

 private:
  static bool has_odd_quotes(std::string_view line) { return std::count(line.begin(), line.end(), '"') % 2 == 1; }

  std::string_view take_line() {
    const std::string_view line = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
    ++number_;
    return line;
  }

  // A spreadsheet's cell may hold line breaks. A stray quote, such as a ditto mark, must not swallow rows.
  std::string take_rest_of_cell() {
    constexpr int most_lines = 20;
    LineReader ahead = *this;
    std::string text;
    for (int count = 0; count < most_lines && !ahead.rest_.empty(); ++count) {
      const std::string line = as_utf8(ahead.take_line());
      const std::string inside = line.substr(0, line.find('"'));
      const Cells cells = split_cells(inside, separator_of(inside));
      if (is_comment(line) || std::count_if(cells.begin(), cells.end(), starts_as_number) > 1) break;
      text += " " + line;
      if (!has_odd_quotes(line)) continue;
      *this = ahead;
      return text;
    }
    return "";
  }

  std::string_view rest_;
  std::size_t number_ = 0;
};

Header header_of(std::string_view text, const TableLayout& layout, const std::string& name, Mistakes& mistakes) {
  constexpr std::size_t most_rows = 500;
  constexpr std::size_t most_comments = 500000;
  std::vector<TableLine> lines;
  char separator = 0;
  std::size_t rows = 0;
  LineReader reader(text);
  for (auto line = reader.next(); line && rows < most_rows; line = reader.next()) {
    if (rows == 0 && !line->is_comment && line->text.size() == 5 && starts_with(lower_case(line->text), "sep=")) {
      separator = line->text.back();
    } else if (!line->is_comment || lines.size() < most_comments) {
      rows += line->is_comment ? 0 : 1;
      lines.push_back(std::move(*line));
    }
  }
  while (!lines.empty() && lines.back().is_comment) lines.pop_back();
  return find_header(lines, separator, layout, name, mistakes);
}

// Whether 1,000 or 1.000 could be a thousand.
bool looks_grouped(const std::string& cell, char mark) {
  const std::size_t at = cell.find_first_not_of("0123456789");
  if (at == 0 || at > 3 || cell[0] == '0' || cell[at] != mark) return false;
  const std::size_t end = std::min(cell.find_first_not_of("0123456789", at + 1), cell.size());
  return end == at + 4 && cell[end] != 'e' && cell[end] != 'E';
}

// A file typed by hand mixes tabs and spaces. "1 000" is not taken for two numbers.
Cells cells_of(const std::string& line, const Header& header) {
  Cells cells = split_cells(line, header.separator);
  if (header.separator != '\t' || !header.cells.empty()) return cells;
  const bool has_two_numbers = std::any_of(cells.begin(), cells.end(), [](const std::string& cell) {
    const Cells words = cell.find(' ') == none ? Cells{} : split_cells(cell, ' ');
    return words.size() > 1 && is_bare_number(words[0]) && is_bare_number(words[1]) &&
           !looks_grouped(words[0] + " " + words[1], ' ');
  });
  return has_two_numbers ? split_cells(line, ' ') : cells;
}

bool is_unit(const std::string& cell) { return !cell.empty() && suits(cell, {"", {}, "", ColumnKind::any_unit}); }

// The 4.7 of "4.7 ± 0.3". Anything after the uncertainty may belong to both, so such a cell stays, and is refused.
std::string without_uncertainty(const std::string& cell) {
  for (const std::string_view sign : {"±", "+/-", "\\pm"}) {
    const std::size_t at = cell.find(sign);
    if (at != none && cell.find_first_not_of("0123456789., ", at + sign.size()) == none) return cell.substr(0, at);
  }
  return cell;
}

}  // namespace

ColumnFile::ColumnFile(const std::filesystem::path& file, const TableLayout& layout, Mistakes& mistakes)
    : ColumnFile(read_text(file, most_table_megabytes), file.string(), layout, mistakes) {}

ColumnFile::ColumnFile(std::string_view text, std::string name, const TableLayout& layout, Mistakes& mistakes)
    : name_(std::move(name)) {
  const std::size_t earlier_mistakes = mistakes.count();
  const Header header = header_of(text, layout, name_, mistakes);
  if (mistakes.count() > earlier_mistakes) return;
  warnings_ = header.warnings;
  for (const Column& column : layout.columns) {
    const auto found = header.headings.find(column.label);
    if (found != header.headings.end()) used_.emplace(column.label, Used{column, found->second, 0});
  }
  std::size_t slot = 0;
  for (auto& entry : used_) entry.second.slot = slot++;

  std::size_t widest = 0;
  LineReader reader(text);
  for (auto line = reader.next(); line && mistakes.count() < earlier_mistakes + most_mistakes; line = reader.next()) {
    if (line->is_comment || line->number < header.first_data_line) continue;
    const Cells cells = cells_of(line->text, header);
    // Files that were joined end to end repeat their header.
    if (cells.empty() || cells == header.cells) continue;
    widest = std::max(widest, cells.size());
    try {
      add_row(cells, line->number, header, layout.allows_further_numbers);
    } catch (const InputError& error) {
      mistakes.add(fmt::format("{}:{}", name_, line->number), error.what());
    }
  }
  slots_ = used_.size();
  for (const Column& column : layout.columns) {
    const bool is_absent = header.cells.empty() && has(column.label) && heading(column.label).index >= widest;
    if (column.is_optional && is_absent) used_.erase(column.label);
  }
}

// Cells beyond the header are harmless as a note. As numbers or units, they show that the row's cells have shifted.
void ColumnFile::check_surplus(const Cells& cells, const Header& header, bool allows_further_numbers) const {
  const bool ends_in_number = std::any_of(used_.begin(), used_.end(), [&](const auto& entry) {
    return entry.second.heading.index + 1 == header.width && entry.second.column.kind != ColumnKind::text;
  });
  const std::string& last = cells[header.width - 1];
  const std::string& surplus = cells[header.width];
  const bool is_note = ends_in_number ? !starts_as_number(surplus) && !is_unit(surplus) && surplus != "x"
                                      : !starts_as_number(last) && (header.separator != ' ' || !is_unit(last));
  if (is_note || (header.cells.empty() && allows_further_numbers && starts_as_number(surplus))) return;
  throw InputError(fmt::format("found {} cells, but expected {}; {}name any further columns in a header", cells.size(),
                               header.width, header.separator == ',' ? "write no decimal commas, and " : ""));
}

void ColumnFile::add_row(const Cells& cells, std::size_t line, const Header& header, bool allows_further_numbers) {
  if (cells.size() > header.width) {
    check_surplus(cells, header, allows_further_numbers);
    if (!std::exchange(has_reported_surplus_, true)) {
      warnings_.push_back(fmt::format("{}:{}: cells after column {} are not used, in this row and any other", name_,
                                      line, header.width));
    }
  }
  lines_.push_back(static_cast<std::uint32_t>(line));
  for (const auto& [label, used] : used_) {
    if (used.heading.index < cells.size()) {
      const std::string& cell = cells[used.heading.index];
      cells_ += cell;
      if (used.column.kind != ColumnKind::text && starts_as_number(cell)) {
        const auto commas = std::count(cell.begin(), cell.end(), ',');
        const std::string digits = cell.substr(cell.find_first_of("0123456789,."));
        has_comma_ = has_comma_ || commas > 0;
        has_point_ = has_point_ || cell.find('.') != none;
        has_sure_decimal_comma_ = has_sure_decimal_comma_ || (commas == 1 && !looks_grouped(digits, ','));
      }
    }
    ends_.push_back(static_cast<std::uint32_t>(cells_.size()));
  }
}

std::string ColumnFile::place(std::size_t row) const { return fmt::format("{}:{}", name_, lines_.at(row)); }

std::string ColumnFile::text(std::size_t row, const std::string& label) const {
  const auto used = used_.find(label);
  if (used == used_.end()) return "";
  const std::size_t at = row * slots_ + used->second.slot;
  return cells_.substr(ends_.at(at), ends_.at(at + 1) - ends_.at(at));
}

bool ColumnFile::is_blank(std::size_t row, const std::string& label) const {
  return flaredisk::is_blank(text(row, label));
}

std::string ColumnFile::with_decimal_point(std::string cell) const {
  const bool comma_is_decimal = has_sure_decimal_comma_ && !has_point_;
  if ((looks_grouped(cell, ',') && !comma_is_decimal) || (has_comma_ && looks_grouped(cell, '.'))) {
    throw InputError(fmt::format(
        "'{}' may have a thousands separator; write a thousand as 1000, and a fraction as 1,5 or 1,5000", cell));
  }
  std::replace(cell.begin(), cell.end(), ',', '.');
  return cell;
}

std::string ColumnFile::completed(std::size_t row, const Used& used) const {
  std::string cell = with_decimal_point(trimmed(without_uncertainty(text(row, used.column.label))));
  if (!parse_quantity(cell).unit.empty()) return cell;
  if (used.heading.exponent != 0) {
    const bool is_plain = cell.find_first_not_of("0123456789+-.") == none;
    cell += fmt::format(fmt::runtime(is_plain ? "e{}" : " x10^{}"), used.heading.exponent);
  }
  return used.heading.unit.empty() ? cell : cell + " " + used.heading.unit;
}

double ColumnFile::number(std::size_t row, const std::string& label,
                          const std::function<double(const std::string&)>& convert) const {
  try {
    if (!has(label)) throw InputError("the file has no such column");
    return convert(completed(row, used_.at(label)));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", label, error.what()));
  }
}

std::string ColumnFile::quantity(std::size_t row, const std::string& label) const {
  std::string result;
  number(row, label, [&](const std::string& quantity) {
    result = quantity;
    return 0.0;
  });
  return result;
}

double ColumnFile::number(std::size_t row, const std::string& label) const {
  return number(row, label, [&](const std::string& text) {
    const Column& column = used_.at(label).column;
    if (column.kind != ColumnKind::any_unit && !is_unconverted(column.unit)) return to_si(text, column.unit);
    const Quantity quantity = parse_quantity(text);
    const std::string& unit = quantity.unit.empty() ? column.unit : quantity.unit;
    check_unit(unit, column);
    return is_unconverted(lower_case(unit)) ? quantity.number : to_si(text, unit);
  });
}

void ColumnFile::for_each_row(Mistakes& mistakes, const std::function<void(std::size_t)>& read) const {
  const std::size_t earlier_mistakes = mistakes.count();
  for (std::size_t row = 0; row < size() && mistakes.count() < earlier_mistakes + most_mistakes; ++row) {
    try {
      read(row);
    } catch (const InputError& error) {
      mistakes.add(place(row), error.what());
    }
  }
}

}  // namespace flaredisk
