// Gathers what is wrong with an input, so that the user sees it all at once.
#pragma once

#include <string>
#include <vector>

namespace flaredisk {

class Mistakes {
 public:
  // `place` is a file and line, or an option; it may be empty.
  void add(const std::string& place, const std::string& message);
  std::size_t count() const { return lines_.size(); }
  // Throws InputError, with a line for each.
  void throw_if_any() const;

 private:
  std::vector<std::string> lines_;
};

}  // namespace flaredisk
