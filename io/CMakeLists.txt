# Files in and out. Knows the value types of core/, and nothing of Kokkos.
find_package(HDF5 REQUIRED COMPONENTS C)
find_package(tomlplusplus REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(CFITSIO REQUIRED cfitsio)

# The presets are compiled in, so that an installed program needs no data folder.
file(GLOB preset_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/apps/presets/*.toml)
list(TRANSFORM preset_files REPLACE "[.]toml$" "")
list(SORT preset_files COMPARE NATURAL)
list(TRANSFORM preset_files APPEND .toml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${preset_files})
set(preset_texts "")
foreach(file IN LISTS preset_files)
  cmake_path(GET file STEM LAST_ONLY name)
  file(READ ${file} text)
  string(APPEND preset_texts "make_preset(\"${name}\", R\"toml(${text})toml\"),\n")
endforeach()
file(CONFIGURE OUTPUT generated/preset_texts.inc CONTENT "@preset_texts@" @ONLY)

flaredisk_sources(io_sources io)
add_library(flaredisk_io STATIC ${io_sources})
target_include_directories(flaredisk_io PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_include_directories(flaredisk_io SYSTEM PRIVATE ${CFITSIO_INCLUDE_DIRS})
target_compile_definitions(flaredisk_io PUBLIC FLAREDISK_VERSION="${PROJECT_VERSION}")
target_link_libraries(flaredisk_io PUBLIC flaredisk_core HDF5::HDF5 nlohmann_json::nlohmann_json
                                   PRIVATE tomlplusplus::tomlplusplus ${CFITSIO_LINK_LIBRARIES})
