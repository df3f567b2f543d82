// What the tests of the model file share.
#pragma once

#include <gmock/gmock.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include "core/errors.hpp"
#include "io/model/model_file.hpp"
#include "io/model/spelling.hpp"

namespace flaredisk {

// The lines of the InputError that `action` throws; none if it succeeds.
template <typename Action>
std::vector<std::string> mistakes_of(Action action) {
  try {
    action();
  } catch (const InputError& error) {
    return split(error.what(), '\n');
  }
  return {};
}

template <typename... Words>
auto mentions(Words... words) {
  return testing::AllOf(testing::HasSubstr(words)...);
}

inline std::string as_utf16(const std::string& ascii, bool little_endian) {
  std::string bytes = little_endian ? "\xFF\xFE" : "\xFE\xFF";
  for (const char letter : ascii) bytes += little_endian ? std::string{letter, '\0'} : std::string{'\0', letter};
  return bytes;
}

// A scratch folder with an awkward name.
class ModelFolder : public testing::Test {
 protected:
  void SetUp() override {
    std::string name = std::filesystem::temp_directory_path() / "flaredisk \"a\" <&> #XXXXXX";
    ASSERT_NE(mkdtemp(name.data()), nullptr);
    folder = std::filesystem::canonical(name);
  }
  void TearDown() override { std::filesystem::remove_all(folder); }

  std::string write(const std::string& name, const std::string& bytes) const {
    std::ofstream(folder / name, std::ios::binary) << bytes;
    return folder / name;
  }

  std::filesystem::path folder;
};

}  // namespace flaredisk
