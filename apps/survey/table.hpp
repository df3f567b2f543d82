// survey.csv. It holds nothing that depends on the machine's speed or on the number of ranks.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "apps/survey/plan.hpp"
#include "io/results/summary.hpp"

namespace flaredisk {

inline constexpr const char* survey_table_name = "survey.csv";

// The cells of a row from `status` on, in one line. Without a summary the model is "pending".
std::string outcome_cells(const std::optional<Summary>& summary);

// `outcomes` has the cells of each model.
std::string survey_table(const SurveyPlan& plan, const std::vector<std::string>& outcomes);

}  // namespace flaredisk
