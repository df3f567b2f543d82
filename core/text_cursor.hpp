// What the parsers of quantities and of dates share.
#pragma once

#include <string>
#include <string_view>

namespace flaredisk {

inline bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

// Spells typeset signs in ASCII, such as ×10⁻⁹ as x10^-9, and drops the space at both ends.
std::string plain_text(std::string_view text);

// Reads a text from left to right.
class TextCursor {
 public:
  explicit TextCursor(std::string_view text) : rest_(text) {}
  std::string_view rest() const { return rest_; }
  char peek(std::size_t ahead = 0) const { return ahead < rest_.size() ? rest_[ahead] : '\0'; }
  bool skip(std::string_view word) {
    const bool found = rest_.substr(0, word.size()) == word;
    if (found) rest_.remove_prefix(word.size());
    return found;
  }
  void skip_any(std::string_view letters) { take_any(letters); }
  std::string take_any(std::string_view letters) { return take(rest_.find_first_not_of(letters)); }
  std::string take(std::size_t count) {
    std::string taken(rest_.substr(0, count));
    rest_.remove_prefix(taken.size());
    return taken;
  }
  std::string take_sign() { return !skip("+") && skip("-") ? "-" : ""; }
  std::string take_digits() {
    std::string digits;
    while (is_digit(peek())) {
      digits += take(1);
      if (is_digit(peek(1))) skip("_");
    }
    return digits;
  }

 private:
  std::string_view rest_;
};

}  // namespace flaredisk
