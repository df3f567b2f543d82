#include "apps/survey/claims.hpp"

#include <fmt/format.h>

#include "core/errors.hpp"

namespace flaredisk {
namespace {

namespace fs = std::filesystem;

fs::path claims_in(const fs::path& survey_folder) { return survey_folder / ".flaredisk.claims"; }

}  // namespace

bool claim_model(const fs::path& survey_folder, std::size_t number) {
  const fs::path claim = claims_in(survey_folder) / std::to_string(number);
  std::error_code error;
  const bool is_ours = fs::create_directory(claim, error);
  if (!error || error == std::errc::file_exists) return is_ours;
  const bool is_unseen = error == std::errc::no_such_file_or_directory;
  throw RunError(fmt::format("cannot make {}: {}{}", claim.string(), error.message(),
                             is_unseen ? "; all ranks must share the survey's folder" : ""));
}

ClaimBoard::ClaimBoard(const fs::path& survey_folder) : lock_(survey_folder), claims_(claims_in(survey_folder)) {
  std::error_code error;
  fs::remove_all(claims_, error);
  if (error) throw RunError(fmt::format("cannot remove {}: {}", claims_.string(), error.message()));
  make_folder(claims_);
}

ClaimBoard::~ClaimBoard() {
  std::error_code ignored;
  fs::remove_all(claims_, ignored);
}

}  // namespace flaredisk
