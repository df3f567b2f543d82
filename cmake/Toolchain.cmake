# Compiler settings that every target shares.
find_program(FLAREDISK_CCACHE ccache)
if(FLAREDISK_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # With these settings presets and checkouts share their objects, also those made with a precompiled header.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_SLOPPINESS=pch_defines,time_macros
                                  ${FLAREDISK_CCACHE})
endif()

add_compile_options(-Wall -Wextra)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
  # It fires on any function that returns a reference and is given a temporary, such as a name to look up.
  add_compile_options(-Wno-dangling-reference)
endif()
if(FLAREDISK_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()

# Sets `variable` to the C++ sources in the given folders of the project, and below them.
function(flaredisk_sources variable)
  list(TRANSFORM ARGN REPLACE "(.+)" "${PROJECT_SOURCE_DIR}/\\1/*.cpp")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ARGN})
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()
