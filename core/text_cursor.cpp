#include "core/text_cursor.hpp"

#include <utility>
#include <vector>

namespace flaredisk {
namespace {

using Spellings = std::vector<std::pair<std::string_view, std::string_view>>;

// Empty if none is there.
std::string_view take_one_of(TextCursor& cursor, const Spellings& spellings) {
  for (const auto& [typeset, ascii] : spellings) {
    if (cursor.skip(typeset)) return ascii;
  }
  return {};
}

}  // namespace

std::string plain_text(std::string_view text) {
  static const Spellings signs = {{"\u00a0", " "}, {"\u2009", " "}, {"\u202f", " "},   {"\t", " "}, {"−", "-"},
                                  {"–", "-"},      {"·", " "},      {"⋅", " "},        {"×", "x"},  {"\\times", "x"},
                                  {"☉", "sun"},    {"⊙", "sun"},    {"\\odot", "sun"}, {"°", "deg"}};
  static const Spellings raised = {{"⁰", "0"}, {"¹", "1"}, {"²", "2"}, {"³", "3"}, {"⁴", "4"}, {"⁵", "5"},
                                   {"⁶", "6"}, {"⁷", "7"}, {"⁸", "8"}, {"⁹", "9"}, {"⁻", "-"}, {"⁺", "+"}};
  std::string result;
  bool in_power = false;
  for (TextCursor cursor(text); !cursor.rest().empty();) {
    const bool is_ordinary = cursor.peek() >= ' ' && cursor.peek() <= '~' && cursor.peek() != '\\';
    const std::string_view digit = is_ordinary ? std::string_view() : take_one_of(cursor, raised);
    const std::string_view sign = is_ordinary || !digit.empty() ? digit : take_one_of(cursor, signs);
    const bool is_marked = !result.empty() && std::string_view("^-*({").find(result.back()) != std::string_view::npos;
    if (!digit.empty() && !in_power && !is_marked) result += '^';
    in_power = !digit.empty();
    result += sign.empty() ? cursor.take(1) : std::string(sign);
  }
  result.erase(result.find_last_not_of(' ') + 1);
  return result.erase(0, result.find_first_not_of(' '));
}

}  // namespace flaredisk
