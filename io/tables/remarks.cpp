#include "io/tables/remarks.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/text_cursor.hpp"
#include "core/units.hpp"
#include "io/model/spelling.hpp"
#include "io/tables/column_names.hpp"

namespace flaredisk {

std::string ecsv_unit(const std::string& comment, const std::string& name) {
  const std::string start = "- {name: " + name + ", unit: ";
  const std::string text = trimmed(comment);
  if (!starts_with(text, start)) return "";
  return text.substr(start.size(), text.find_first_of(",}", start.size()) - start.size());
}

std::string other_unit_in(const std::string& remark, const Column& column) {
  static const std::vector<std::pair<std::string, std::string>> mentions = {{"days", "d"},
                                                                            {"hours", "h"},
                                                                            {"weeks", "wk"},
                                                                            {"seconds", "s"},
                                                                            {"[d]", "d"},
                                                                            {"(d)", "d"},
                                                                            {"[s]", "s"},
                                                                            {"(s)", "s"},
                                                                            {"kg/s", "kg/s"},
                                                                            {"g/s", "g/s"},
                                                                            {"angstrom", "angstrom"},
                                                                            {"[nm]", "nm"},
                                                                            {"(nm)", "nm"},
                                                                            {"in nm", "nm"},
                                                                            {"micron", "um"},
                                                                            {"mjy", "mJy"},
                                                                            {"g/cm2", "g/cm2"},
                                                                            {"g cm-2", "g/cm2"},
                                                                            {"g cm2", "g cm2/s2"}};
  if (column.unit.empty() || is_unconverted(column.unit)) return "";
  std::string text = lower_case(plain_text(remark));
  text.erase(std::remove(text.begin(), text.end(), '^'), text.end());
  for (const auto& [words, spelling] : mentions) {
    if (text.find(words) == std::string::npos) continue;
    const Unit bare = parse_unit(column.unit);
    const Unit mentioned = parse_unit(spelling);
    if (mentioned.powers == bare.powers && mentioned.in_si != bare.in_si) return words;
  }
  return "";
}

}  // namespace flaredisk
