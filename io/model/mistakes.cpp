#include "io/model/mistakes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>

#include "core/errors.hpp"

namespace flaredisk {

void Mistakes::add(const std::string& place, const std::string& message) {
  constexpr std::size_t longest_line = 1000;
  std::string line = place.empty() ? message : place + ": " + message;
  // The message quotes the input, which may hold anything.
  std::replace_if(
      line.begin(), line.end(), [](unsigned char letter) { return std::iscntrl(letter) != 0; }, ' ');
  if (line.size() > longest_line) {
    const auto letter_start = [&](std::size_t at) {
      while (at > 0 && (line[at] & 0xC0) == 0x80) --at;
      return at;
    };
    const std::size_t from = letter_start(longest_line / 2);
    line.replace(from, letter_start(line.size() - longest_line / 2) - from, " ... ");
  }
  lines_.push_back(line);
}

void Mistakes::throw_if_any() const {
  constexpr std::size_t most_shown = 100;
  if (lines_.empty()) return;
  std::vector<std::string> shown = lines_;
  if (shown.size() > most_shown) {
    shown.resize(most_shown);
    shown.push_back(fmt::format("and {} more mistakes", lines_.size() - most_shown));
  }
  throw InputError(fmt::format("{}", fmt::join(shown, "\n")));
}

}  // namespace flaredisk
