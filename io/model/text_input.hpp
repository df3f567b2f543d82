// Text files as editors and spreadsheets save them.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace flaredisk {

// Decodes UTF-16, drops a byte-order mark and takes any kind of line end. Other bytes stay as they are.
// Throws InputError, naming the file, when it is unreadable, over 1 MB or not text.
std::vector<std::string> read_lines(const std::filesystem::path& file);

std::vector<std::string> split_lines(const std::string& text);

bool is_utf8(const std::string& text);

}  // namespace flaredisk
