// Quantities as people like to read them.
#pragma once

#include <string>

namespace flaredisk {

std::string disk_time_text(double seconds);  // "80 d"
std::string wall_time_text(double seconds);  // "1:02:03"
std::string bytes_text(double bytes);        // "142 MB"

// In quotes, if a shell would need them.
std::string shell_word(const std::string& text);

}  // namespace flaredisk
