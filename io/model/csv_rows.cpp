#include "io/model/csv_rows.hpp"

#include <optional>

#include "io/model/spelling.hpp"

namespace flaredisk {
namespace {

// A spreadsheet's failed formula, such as #REF! or #N/A, is a cell, so its row is not lost as a comment.
bool starts_comment(std::string_view text) {
  const std::string_view word = text.substr(0, text.find_first_of(",;\t\""));
  const bool is_capitals = word.find_first_not_of("#/!?0ABCDEFGHIJKLMNOPQRSTUVWXYZ") == std::string_view::npos;
  const bool is_error = is_capitals && word.size() > 3 && word.find_first_of("/!?") != std::string_view::npos;
  return starts_with(text, "#") && !is_error;
}

// A comma comes late, because beside a semicolon or a tab it is a decimal comma.
char separator_of(const std::string& line) {
  std::string outside_quotes;
  const std::vector<std::string> parts = split(line, '"');
  for (std::size_t i = 0; i < parts.size(); i += 2) outside_quotes += parts[i] + '"';
  outside_quotes = trimmed(outside_quotes.substr(0, outside_quotes.find(" #")));
  const auto has = [&](const char* text) { return outside_quotes.find(text) != std::string::npos; };
  if (has(";")) return ';';
  if (has("\t") && !has(",\t")) return '\t';
  return has(",") ? ',' : ' ';
}

std::vector<std::string> split_cells(const std::string& line, char separator) {
  std::vector<std::string> cells(1);
  bool in_string = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    const char letter = line[i];
    if (!in_string && letter == '#' && starts_comment(std::string_view(line).substr(i))) break;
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

// In columns lined up with spaces or tabs, runs of them count once, and a unit in brackets stays with its name.
std::vector<std::string> aligned_cells(const std::string& line) {
  std::vector<std::string> cells;
  bool in_brackets = false;
  for (const std::string& word : split_cells(line, ' ')) {
    if (word.empty()) continue;
    if (!cells.empty() && (in_brackets || word.find_first_of("[(") == 0)) {
      cells.back() += " " + word;
    } else {
      cells.push_back(word);
    }
    const std::size_t bracket = word.find_last_of("[()]");
    if (bracket != std::string::npos) in_brackets = word[bracket] == '[' || word[bracket] == '(';
  }
  return cells;
}

}  // namespace

std::vector<CsvRow> csv_rows(const std::vector<std::string>& lines) {
  std::vector<CsvRow> rows;
  std::optional<char> table_separator;
  for (std::size_t index = 0; index < lines.size(); ++index) {
    std::string line = lines[index];
    if (!table_separator && line.size() == 5 && starts_with(lower_case(line), "sep=")) {
      table_separator = line.back();
      continue;
    }
    const bool is_comment = starts_comment(trimmed(line.substr(starts_with(line, "\"") ? 1 : 0)));
    if (is_comment) {
      const std::size_t start = line.find('#');
      line.erase(start, line.find_first_not_of('#', start) - start);
    }
    const char separator = is_comment ? separator_of(line) : table_separator.value_or(separator_of(line));
    std::vector<std::string> cells = separator == ' ' ? aligned_cells(line) : split_cells(line, separator);
    if (cells.empty()) continue;
    if (!is_comment) table_separator = separator;
    rows.push_back({index + 1, std::move(cells), separator, is_comment});
  }
  return rows;
}

}  // namespace flaredisk
