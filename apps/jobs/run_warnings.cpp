#include "apps/jobs/run_warnings.hpp"

#include <algorithm>

#include "apps/console/log.hpp"

namespace flaredisk {
namespace {

std::string without_numbers(std::string text) {
  const auto is_numeric = [](char letter) {
    return (letter >= '0' && letter <= '9') || letter == '.' || letter == 'e' || letter == '+' || letter == '-';
  };
  text.erase(std::remove_if(text.begin(), text.end(), is_numeric), text.end());
  return text;
}

}  // namespace

std::vector<std::string> RunWarnings::log_new(std::vector<std::string> of_the_disk,
                                              const std::vector<std::string>& of_the_light) {
  of_the_disk.insert(of_the_disk.end(), of_the_light.begin(), of_the_light.end());
  for (const std::string& warning : of_the_disk) {
    if (kinds_.insert(without_numbers(warning)).second) log::warning(warning);
  }
  return of_the_disk;
}

}  // namespace flaredisk
