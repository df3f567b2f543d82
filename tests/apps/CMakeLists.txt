# Most of these start the built program, as a user would.
flaredisk_sources(apps_tests tests/apps)
add_executable(apps_tests ${apps_tests})
add_dependencies(apps_tests flaredisk)
flaredisk_link_commands(apps_tests)
target_link_libraries(apps_tests PRIVATE GTest::gtest_main GTest::gmock)
target_compile_definitions(apps_tests PRIVATE FLAREDISK_PROGRAM="$<TARGET_FILE:flaredisk>"
                                              FLAREDISK_MPIEXEC="${FLAREDISK_MPIEXEC}"
                                              FLAREDISK_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
add_test(NAME apps COMMAND apps_tests)
