#include "io/tables/cells.hpp"

#include <algorithm>
#include <array>

#include "core/dates.hpp"
#include "core/text_cursor.hpp"
#include "io/model/spelling.hpp"

namespace flaredisk {
namespace {

constexpr auto none = std::string_view::npos;

// A spreadsheet's failed formula, such as #REF! or #N/A, is a cell, so its row is not lost as a comment.
bool starts_comment(std::string_view text) {
  if (!starts_with(text, "#")) return false;
  const std::string_view start = text.substr(0, 20);
  const std::string_view word = start.substr(0, start.find_first_of(",;\t\""));
  const bool is_capitals = word.find_first_not_of("#/!?0ABCDEFGHIJKLMNOPQRSTUVWXYZ") == none;
  return !(is_capitals && word.size() > 3 && word.find_first_of("/!?") != none);
}

Cells separated_cells(std::string_view line, char separator) {
  Cells cells(1);
  bool in_string = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    const char letter = line[i];
    if (!in_string && letter == '#' && starts_comment(line.substr(i))) break;
    if (letter == '"') {
      in_string = !in_string;
    } else if (!in_string && (letter == separator || (separator == ' ' && letter == '\t'))) {
      cells.emplace_back();
    } else {
      cells.back() += letter;
    }
  }
  for (std::string& cell : cells) cell = trimmed(cell);
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

bool opens_bracket(const std::string& text) { return text.find_first_of("[(") == 0; }

// A unit in brackets stays with its name, a time of day with its date, and an uncertainty with its number.
bool continues(const std::string& cell, const std::string& word) {
  if (opens_bracket(word)) return !opens_bracket(cell) && cell != "-";
  if (word == "±" || word == "×") return true;
  const std::string_view tail = std::string_view(cell).substr(cell.size() - std::min<std::size_t>(cell.size(), 2));
  if (tail == "±" || tail == "×") return true;
  if (cell == "MJD" || cell == "JD") return is_digit(word[0]);
  return word.find(':') <= 2 && is_digit(word[0]) && cell.size() <= 10 && is_written_as_date(cell);
}

// The last three cells become one if they are a date such as 2008 Oct 15.
void join_spelled_date(Cells& cells) {
  if (cells.size() < 3) return;
  const auto first = cells.end() - 3;
  if (!is_digit(first[0][0]) || is_digit(first[1][0]) || !is_digit(first[2][0])) return;
  const std::string date = first[0] + " " + first[1] + " " + first[2];
  if (is_written_as_date(first[0]) || !is_written_as_date(date)) return;
  cells.erase(first, cells.end());
  cells.push_back(date);
}

// In columns lined up with spaces or tabs, runs of them count once.
Cells aligned_cells(const std::string& line) {
  Cells cells;
  int open_brackets = 0;
  for (std::string& word : separated_cells(line, ' ')) {
    if (word.empty()) continue;
    const bool joins = !cells.empty() && (open_brackets > 0 || continues(cells.back(), word));
    for (const char letter : word) {
      if (letter == '[' || letter == '(') ++open_brackets;
      if ((letter == ']' || letter == ')') && open_brackets > 0) --open_brackets;
    }
    if (joins) {
      cells.back() += " " + word;
    } else {
      cells.push_back(std::move(word));
      join_spelled_date(cells);
    }
  }
  return cells;
}

// LaTeX ends a row with \\, and sets numbers between dollars.
Cells latex_cells(std::string line) {
  line.erase(std::min(line.find("\\\\"), line.size()));
  line.erase(std::remove(line.begin(), line.end(), '$'), line.end());
  return separated_cells(line, '&');
}

bool is_value(const std::string& cell) { return starts_as_number(cell) || is_written_as_date(cell); }

}  // namespace

bool is_comment(std::string_view line) {
  return starts_comment(line.substr(std::min(line.find_first_not_of(" \t,;"), line.size()))) ||
         (starts_with(line, "\"") && starts_comment(trimmed(line.substr(1))));
}

std::string without_comment_mark(std::string line) {
  const std::size_t start = line.find('#');
  return line.erase(start, line.find_first_not_of('#', start) - start);
}

bool is_rule(std::string_view line) {
  const std::string_view text = line.substr(std::min(line.find_first_not_of(" \t"), line.size()));
  if (starts_with(text, "```") || (starts_with(text, "\\") && text.find('&') == none)) return true;
  return text.find_first_not_of("-=+:| \t") == none && (text.find("---") != none || text.find("===") != none);
}

// A comma comes late, because beside a semicolon or a tab it is a decimal comma.
char separator_of(const std::string& line) {
  std::string outside_quotes;
  const std::vector<std::string> parts = split(line, '"');
  for (std::size_t i = 0; i < parts.size(); i += 2) outside_quotes += parts[i] + '"';
  outside_quotes = trimmed(outside_quotes.substr(0, outside_quotes.find(" #")));
  const auto has = [&](const char* text) { return outside_quotes.find(text) != none; };
  if (has("&") && has("\\\\")) return '&';
  if (has(";")) return ';';
  if (has("\t") && !has(",\t")) return '\t';
  if (has(",")) return ',';
  return has("|") ? '|' : has(" & ") ? '&' : ' ';
}

Cells split_cells(const std::string& line, char separator) {
  if (separator == ' ') return aligned_cells(line);
  if (separator == '&') return latex_cells(line);
  const std::size_t first = line.find_first_not_of(' ');
  const bool is_framed = separator == '|' && first != none && line[first] == '|';
  return separated_cells(std::string_view(line).substr(is_framed ? first + 1 : 0), separator);
}

Cells split_at_wide_gaps(const std::string& line) {
  std::string marked;
  for (TextCursor cursor(line); !cursor.rest().empty();) {
    const std::string gap = cursor.take_any(" \t");
    if (!marked.empty()) marked += gap.size() > 1 ? "\t" : gap;
    marked += cursor.take(1);
  }
  return separated_cells(marked, '\t');
}

bool is_blank(const std::string& cell) {
  constexpr std::array<std::string_view, 15> marks = {"",  "-", "--",  "---", "−",   "–",    "—",       "...",
                                                      "…", "⋯", "nan", "na",  "n/a", "null", "\\nodata"};
  return cell.size() < 8 && std::find(marks.begin(), marks.end(), lower_case(cell)) != marks.end();
}

bool starts_as_number(const std::string& cell) {
  const std::string start = plain_text(std::string_view(cell).substr(0, 12));
  const std::size_t first = start.find_first_not_of("+-.,");
  return first != none && is_digit(start[first]);
}

bool is_bare_number(const std::string& cell) {
  return starts_as_number(cell) && plain_text(cell).find_first_not_of("0123456789+-.,eE") == none;
}

bool has_value(const Cells& cells) { return std::any_of(cells.begin(), cells.end(), is_value); }
std::string cell_at(const Cells& cells, std::size_t index) { return index < cells.size() ? cells[index] : ""; }

bool is_surely_data(const Cells& cells) {
  return cells.size() > 1 && std::all_of(cells.begin(), cells.end(), is_value);
}

Cells joined(Cells upper, const Cells& lower) {
  upper.resize(std::max(upper.size(), lower.size()));
  for (std::size_t i = 0; i < lower.size(); ++i) {
    if (!is_blank(lower[i])) upper[i] = trimmed(upper[i] + " " + lower[i]);
  }
  return upper;
}

}  // namespace flaredisk
