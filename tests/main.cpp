#include <gtest/gtest.h>

#include <iostream>

#include "core/errors.hpp"
#include "physics/runtime.hpp"

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  try {
    const flaredisk::Runtime runtime;
    return RUN_ALL_TESTS();
  } catch (const flaredisk::RunError& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
