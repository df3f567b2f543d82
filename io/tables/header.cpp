#include "io/tables/header.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "core/errors.hpp"
#include "core/units.hpp"
#include "io/model/spelling.hpp"
#include "io/tables/calendar.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/remarks.hpp"

namespace flaredisk {
namespace {

// One or two lines that may be the header.
struct Candidate {
  std::size_t first, last;  // in the list of lines
  char separator;
  Cells cells;
  NamedColumns named;
};

class HeaderFinder {
 public:
  HeaderFinder(const std::vector<TableLine>& lines, char separator, const TableLayout& layout, const std::string& file,
               Mistakes& mistakes)
      : lines_(lines), given_separator_(separator), layout_(layout), file_(file), mistakes_(mistakes) {}

  Header find() {
    const std::size_t data = first_row(0, [&](std::size_t at) { return has_value(own_cells(at)); });
    if (data == lines_.size()) throw InputError(file_ + " has no rows of numbers");
    if (layout_.ignores_header) return by_order(first_row(data, [&](std::size_t at) { return starts_rows(at); }), data);
    measure_data_width(data);
    std::optional<Candidate> found = written_header();
    if (!found) found = commented_header(data);
    if (found) {
      use(*found);
    } else {
      use_no_header(data);
    }
    return header_;
  }

 private:
  char own_separator(std::size_t at) const {
    if (given_separator_ != 0 && !lines_[at].is_comment) return given_separator_;
    const char separator = separator_of(lines_[at].text);
    const bool is_stray =
        (separator == '|' || separator == '&') && lines_.back().text.find(separator) == std::string::npos;
    return is_stray ? ' ' : separator;
  }
  Cells own_cells(std::size_t at) const { return split_cells(lines_[at].text, own_separator(at)); }
  std::string place(std::size_t at) const { return fmt::format("{}:{}", file_, lines_[at].number); }

  template <typename Test>
  std::size_t first_row(std::size_t at, Test test) const {
    while (at < lines_.size() && (lines_[at].is_comment || !test(at))) ++at;
    return at;
  }

  // Titles and notes may have other separators than the rows, so the commonest is taken.
  void measure_data_width(std::size_t data) {
    std::map<char, std::size_t> counts;
    char separator = own_separator(data);
    for (std::size_t at = data; at < lines_.size(); ++at) {
      const char own = own_separator(at);
      if (!lines_[at].is_comment) ++counts[own];
      if (counts[own] > counts[separator]) separator = own;
    }
    for (std::size_t at = lines_.size(); at-- > data;) {
      const Cells cells = lines_[at].is_comment ? Cells{} : split_cells(lines_[at].text, separator);
      if (!cells.empty() && !has_value(cells)) break;
      data_width_ = std::max(data_width_, cells.size());
    }
  }

  // Between spaces a name may have several words. Wider gaps then tell the columns apart, if they match the data.
  Cells heading_cells(std::size_t at, char separator) const {
    Cells cells = split_cells(lines_[at].text, separator);
    if (separator != ' ' || cells.size() <= data_width_) return cells;
    Cells wide = split_at_wide_gaps(lines_[at].text);
    return wide.size() > 1 && wide.size() == data_width_ ? wide : cells;
  }

  Candidate candidate(std::size_t first, std::size_t last) const {
    const char separator = own_separator(first);
    const auto of = [&](const Cells& upper, const Cells& lower) {
      const Cells cells = last == first ? upper : joined(upper, lower);
      return Candidate{first, last, separator, cells, name_columns(cells, layout_.columns)};
    };
    Candidate by_words = of(own_cells(first), split_cells(lines_[last].text, separator));
    if (separator != ' ') return by_words;
    Candidate by_gaps = of(heading_cells(first, separator), heading_cells(last, separator));
    return merit(by_gaps) >= merit(by_words) ? by_gaps : by_words;
  }

  // The one that names the most columns. Of equals, one line wins over two, and the lower over a title above it.
  std::optional<Candidate> written_header() const {
    const std::size_t end = first_row(0, [&](std::size_t at) { return is_surely_data(own_cells(at)); });
    const auto is_words = [&](std::size_t at) {
      const Cells cells = at < end && !lines_[at].is_comment ? heading_cells(at, own_separator(at)) : Cells{};
      return !cells.empty() && std::none_of(cells.begin(), cells.end(), is_bare_number);
    };
    std::optional<Candidate> best;
    for (std::size_t at = 0; at < end; ++at) {
      if (best && at > best->last && !lines_[at].is_comment && is_data(at, *best)) break;
      for (std::size_t last = at; last <= at + 1 && is_words(last); ++last) {
        if (last > at && has_value(own_cells(last))) break;
        Candidate next = candidate(at, last);
        if (next.named.missing.empty() && (!best || merit(next) >= merit(*best))) best = std::move(next);
      }
    }
    return best;
  }

  std::pair<std::size_t, bool> merit(const Candidate& header) const {
    std::size_t points = 0;
    for (const auto& [label, heading] : header.named.headings) points += suits(heading.unit, column(label)) ? 2 : 1;
    return {points, header.first == header.last};
  }

  // NumPy writes its header as a comment.
  std::optional<Candidate> commented_header(std::size_t data) const {
    const char separator = own_separator(data);
    const std::size_t first_width = own_cells(data).size();
    for (std::size_t at = data; at-- > 0;) {
      if (!lines_[at].is_comment) continue;
      Candidate found = candidate(at, at);
      found.separator = separator;
      const bool fits = found.cells.size() >= first_width && found.cells.size() <= std::max(first_width, data_width_);
      // Prose has wide gaps too.
      const bool is_doubtful = found.cells != own_cells(at) && merit(found).first < 2 * found.named.headings.size();
      if (fits && found.named.missing.empty() && !is_doubtful) return found;
    }
    return std::nullopt;
  }

  const Column& column(const std::string& label) const {
    return *std::find_if(layout_.columns.begin(), layout_.columns.end(),
                         [&](const Column& known) { return known.label == label; });
  }

  // Whether every cell under a column of numbers is its unit or blank, and one of them is no number.
  bool is_units(const Cells& cells, const std::map<std::string, Heading>& headings) const {
    bool has_word = false;
    for (const auto& [label, heading] : headings) {
      const std::string cell = cell_at(cells, heading.index);
      if (column(label).kind == ColumnKind::text || unit_in(cell).empty()) continue;
      if (!suits(unit_in(cell), column(label))) return false;
      has_word = has_word || !starts_as_number(cell);
    }
    return has_word;
  }

  bool is_data(std::size_t at, const Candidate& found) const {
    const Cells cells = heading_cells(at, found.separator);
    return has_value(split_cells(lines_[at].text, found.separator)) && !is_units(cells, found.named.headings);
  }

  void use(const Candidate& found) {
    header_.headings = found.named.headings;
    header_.cells = found.cells;
    header_.width = found.cells.size();
    header_.separator = found.separator;
    const std::size_t data = first_row(found.last + 1, [&](std::size_t at) { return is_data(at, found); });
    if (data == lines_.size()) throw InputError(file_ + " has no rows of numbers below its header");
    header_.first_data_line = lines_[data].number;
    for (const std::string& label : found.named.repeated) {
      mistakes_.add(place(found.first), fmt::format("more than one column is named '{}'", label));
    }
    for (auto& [label, heading] : header_.headings) set_unit(label, std::exchange(heading.unit, ""), found.first);
    for (std::size_t at = found.last + 1; at < data; ++at) {
      const Cells cells = heading_cells(at, lines_[at].is_comment ? own_separator(at) : found.separator);
      if (!lines_[at].is_comment || fills_in_units(cells)) set_units(cells, at);
    }
    if (found.first > 0 && !lines_[found.first - 1].is_comment) {
      const Cells above = heading_cells(found.first - 1, found.separator);
      if (fills_in_units(above)) set_units(above, found.first - 1);
    }
    read_remarks(found.first);
    for (std::size_t index = 0; index < found.cells.size(); ++index) report_if_unused(found, index);
  }

  bool fills_in_units(const Cells& cells) const {
    const auto has_unit = [](const auto& entry) { return !entry.second.unit.empty(); };
    return cells.size() > 1 && cells.size() <= header_.width && is_units(cells, header_.headings) &&
           std::none_of(header_.headings.begin(), header_.headings.end(), has_unit);
  }

  void set_units(const Cells& cells, std::size_t at) {
    for (const auto& [label, heading] : header_.headings) {
      if (column(label).kind != ColumnKind::text) set_unit(label, unit_in(cell_at(cells, heading.index)), at);
    }
  }

  void set_unit(const std::string& label, const std::string& unit, std::size_t at) {
    if (unit.empty()) return;
    Heading& heading = header_.headings.at(label);
    try {
      if (column(label).kind == ColumnKind::time && heading.unit.empty() && calendar_named(heading.text + " " + unit)) {
        heading.text += " " + unit;
        return;
      }
      check_unit(unit, column(label));
      const ScaledUnit scaled = split_scale(unit);
      const bool differs = heading.unit != scaled.unit || heading.exponent != scaled.exponent;
      if (differs && (!heading.unit.empty() || heading.exponent != 0)) {
        throw InputError(fmt::format("the header gives the {}'s unit already", label));
      }
      heading.unit = scaled.unit;
      heading.exponent = scaled.exponent;
    } catch (const InputError& error) {
      mistakes_.add(place(at), error.what());
    }
  }

  void report_if_unused(const Candidate& found, std::size_t index) {
    const auto is_here = [&](const auto& entry) { return entry.second.index == index; };
    if (std::any_of(header_.headings.begin(), header_.headings.end(), is_here) || found.cells[index].empty()) return;
    const auto why = found.named.outranked.find(index);
    header_.warnings.push_back(fmt::format("{}: the column '{}' is not used{}", place(found.first), found.cells[index],
                                           why == found.named.outranked.end() ? "" : ": " + why->second));
  }

  // Titles and comments may give units, or contradict those of bare numbers.
  void read_remarks(std::size_t end) {
    for (std::size_t at = 0; at < end; ++at) {
      for (const auto& [label, heading] : header_.headings) {
        if (!heading.unit.empty() || column(label).kind == ColumnKind::text) continue;
        set_unit(label, ecsv_unit(lines_[at].text, heading.text), at);
        const std::string other = other_unit_in(lines_[at].text, column(label));
        if (other.empty() || !heading.unit.empty() || calendar_named(heading.text)) continue;
        const std::string doubt =
            fmt::format("this {} mentions {}, but a bare {} is in {}; give the units in a header such as '{}'",
                        lines_[at].is_comment ? "comment" : "title", other, label, column(label).unit,
                        example_header(layout_.columns));
        if (header_.cells.empty()) {
          mistakes_.add(place(at), doubt);
        } else {
          header_.warnings.push_back(place(at) + ": " + doubt);
        }
        break;
      }
    }
  }

  // A title may hold a number, but hardly two.
  bool starts_rows(std::size_t at) const {
    const Cells cells = own_cells(at);
    const auto values =
        std::count_if(cells.begin(), cells.end(), [](const std::string& cell) { return has_value({cell}); });
    return values > 1 && cells.size() + 1 >= layout_.without_header.size();
  }

  const Header& by_order(std::size_t data, std::size_t fallback) {
    if (data == lines_.size()) data = fallback;
    header_.separator = own_separator(data);
    header_.first_data_line = lines_[data].number;
    header_.width = layout_.without_header.size();
    for (std::size_t index = 0; index < header_.width; ++index)
      header_.headings[layout_.without_header[index]] = {index};
    return header_;
  }

  void use_no_header(std::size_t data) {
    by_order(data, data);
    // A line of words is a title only if it cannot be a header whose names are unknown.
    std::optional<Candidate> nearest;
    for (std::size_t at = 0; at < data; ++at) {
      if (lines_[at].is_comment) continue;
      Candidate next = candidate(at, at);
      const bool is_title = header_.separator != ' ' && split_cells(lines_[at].text, header_.separator).size() == 1;
      if (is_title && next.named.headings.empty()) continue;
      if (!nearest || merit(next) > merit(*nearest)) nearest = std::move(next);
    }
    if (nearest && !nearest->named.missing.empty())
      return refuse(nearest->first, nearest->named.missing[0], ", or a # before a title");
    if (nearest) return mistakes_.add(place(nearest->first), "this header is not clear; put a # before a title");
    if (layout_.without_header.empty()) return refuse(data, layout_.columns.front().label, "");
    read_remarks(data);
  }

  void refuse(std::size_t at, const std::string& label, const std::string& advice) {
    std::vector<std::string> names;
    for (const Column& known : layout_.columns) {
      if (known.label == label || known.instead_of == label) names.push_back(known.label);
    }
    mistakes_.add(place(at), fmt::format("no column is named '{}'; expected a header such as '{}'{}",
                                         fmt::join(names, "' or '"), example_header(layout_.columns), advice));
  }

  const std::vector<TableLine>& lines_;
  char given_separator_;
  const TableLayout& layout_;
  const std::string& file_;
  Mistakes& mistakes_;
  std::size_t data_width_ = 0;  // of the widest row
  Header header_;
};

}  // namespace

Header find_header(const std::vector<TableLine>& lines, char separator, const TableLayout& layout,
                   const std::string& file, Mistakes& mistakes) {
  return HeaderFinder(lines, separator, layout, file, mistakes).find();
}

}  // namespace flaredisk
