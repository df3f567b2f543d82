#include "apps/survey/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "io/results/history.hpp"

namespace flaredisk {
namespace {

std::string csv_cell(std::string text) {
  const auto is_line_end = [](char letter) { return letter == '\n' || letter == '\r'; };
  std::replace_if(text.begin(), text.end(), is_line_end, ' ');
  if (text.find_first_of(",\"") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

std::string empty_figures() {
  const std::string header = diagnostics_header();
  return std::string(std::count(header.begin(), header.end(), ','), ',');
}

}  // namespace

std::string outcome_cells(const std::optional<Summary>& summary) {
  if (!summary) return fmt::format("pending,false,{},", empty_figures());
  return fmt::format("{},{},{},{}", status_name(summary->status), summary->status == Status::finished,
                     summary->status == Status::failed ? empty_figures() : diagnostics_row(summary->diagnostics),
                     csv_cell(summary->error));
}

std::string survey_table(const SurveyPlan& plan, const std::vector<std::string>& outcomes) {
  std::string table =
      fmt::format("{},status,converged,{},error,folder\n", fmt::join(plan.keys, ","), diagnostics_header());
  for (std::size_t number = 0; number < plan.models.size(); ++number) {
    for (const std::string& value : plan.models[number].values) table += csv_cell(value) + ',';
    table += fmt::format("{},{}\n", outcomes.at(number), plan.models[number].name);
  }
  return table;
}

}  // namespace flaredisk
