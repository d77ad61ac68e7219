cmake_minimum_required(VERSION 3.25)
project(loopfold VERSION 1.0.0 DESCRIPTION "Exact modulo scheduling" LANGUAGES CXX)

option(LOOPFOLD_WITH_CBC "Build the methods that need the CBC integer solver" ON)
option(LOOPFOLD_BUILD_CLI "Build the command line" ${PROJECT_IS_TOP_LEVEL})
option(LOOPFOLD_BUILD_TESTS "Build the tests and the benchmark" OFF)
option(LOOPFOLD_BUILD_PYTHON "Build the Python extension; pip sets this" OFF)
option(LOOPFOLD_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})
option(LOOPFOLD_WARNINGS_AS_ERRORS "Fail on a compiler warning" OFF)

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/top_level.cmake)
endif()

add_library(loopfold_settings INTERFACE)
target_compile_features(loopfold_settings INTERFACE cxx_std_20)
target_compile_options(loopfold_settings INTERFACE -Wall -Wextra -Wpedantic -Wshadow)
target_include_directories(loopfold_settings INTERFACE include src)
target_compile_definitions(loopfold_settings INTERFACE
  LOOPFOLD_VERSION="${PROJECT_VERSION}" LOOPFOLD_WITH_CBC=$<BOOL:${LOOPFOLD_WITH_CBC}>)
target_link_libraries(loopfold_settings INTERFACE loopfold_dependencies)
if(LOOPFOLD_WARNINGS_AS_ERRORS)
  # GCC 12 sees overlapping copies inside std::string where there are none (GCC bug 105651).
  target_compile_options(loopfold_settings INTERFACE
    -Werror $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
endif()

include(cmake/report_assets.cmake)

# The default solver links without the rest. Each folder of a group in src/ is one translation unit,
# which parses the heavy headers once.
add_library(loopfold_solver STATIC)
add_library(loopfold_internal STATIC)
file(GLOB folders CONFIGURE_DEPENDS LIST_DIRECTORIES true RELATIVE ${PROJECT_SOURCE_DIR}/src src/*/*)
foreach(folder IN LISTS folders)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/${folder}/*.cpp)
  if(folder MATCHES "^solver/")
    target_sources(loopfold_solver PRIVATE ${sources})
  else()
    target_sources(loopfold_internal PRIVATE ${sources})
  endif()
  cmake_path(GET folder FILENAME unit)
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${unit})
endforeach()
set_target_properties(loopfold_solver loopfold_internal PROPERTIES
  UNITY_BUILD ON UNITY_BUILD_MODE GROUP POSITION_INDEPENDENT_CODE ON CXX_EXTENSIONS OFF
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
target_link_libraries(loopfold_solver PUBLIC loopfold_settings)
target_link_libraries(loopfold_internal PUBLIC loopfold_solver)

# What users link: the same objects, with all but the public API hidden.
add_library(loopfold_library SHARED
  $<TARGET_OBJECTS:loopfold_solver> $<TARGET_OBJECTS:loopfold_internal>)
add_library(loopfold::loopfold ALIAS loopfold_library)
set(exports ${PROJECT_SOURCE_DIR}/cmake/exports.map)
set_target_properties(loopfold_library PROPERTIES
  OUTPUT_NAME loopfold EXPORT_NAME loopfold LINK_DEPENDS ${exports}
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_compile_features(loopfold_library INTERFACE cxx_std_20)
target_include_directories(loopfold_library INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(loopfold_library PRIVATE loopfold_dependencies)
target_link_options(loopfold_library PRIVATE LINKER:--version-script=${exports})

# The same library for hosts that use the C header, without raising their C++ standard.
add_library(loopfold_c INTERFACE)
add_library(loopfold::c ALIAS loopfold_c)
set_target_properties(loopfold_c PROPERTIES EXPORT_NAME c)
target_include_directories(loopfold_c INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(loopfold_c INTERFACE $<LINK_ONLY:loopfold_library>)

if(LOOPFOLD_BUILD_CLI)
  add_subdirectory(cli)
  include(cmake/static/link.cmake)
endif()
if(LOOPFOLD_BUILD_PYTHON)
  add_subdirectory(python)
endif()
if(LOOPFOLD_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_executable(latency bench/latency.cpp)
  target_link_libraries(latency PRIVATE loopfold::loopfold fmt::fmt)
endif()
if(LOOPFOLD_INSTALL)
  include(cmake/install.cmake)
endif()
