cmake_minimum_required(VERSION 3.25)
project(loopfold VERSION 1.0.0 DESCRIPTION "Exact modulo scheduling" LANGUAGES CXX)

option(LOOPFOLD_WITH_CBC "Build the methods that need the CBC integer solver" ON)
option(LOOPFOLD_BUILD_CLI "Build the command line" ${PROJECT_IS_TOP_LEVEL})
option(LOOPFOLD_BUILD_TESTS "Build the tests" OFF)

include(cmake/dependencies.cmake)

add_library(loopfold_settings INTERFACE)
target_compile_features(loopfold_settings INTERFACE cxx_std_20)
target_compile_options(loopfold_settings INTERFACE -Wall -Wextra -Wpedantic -Wshadow)
target_include_directories(loopfold_settings INTERFACE include src)
target_compile_definitions(loopfold_settings INTERFACE
  LOOPFOLD_VERSION="${PROJECT_VERSION}" LOOPFOLD_WITH_CBC=$<BOOL:${LOOPFOLD_WITH_CBC}>)
target_link_libraries(loopfold_settings INTERFACE loopfold_dependencies)

# Each folder of src/ is one translation unit, which parses the heavy headers once.
add_library(loopfold_internal STATIC)
file(GLOB folders CONFIGURE_DEPENDS LIST_DIRECTORIES true RELATIVE ${PROJECT_SOURCE_DIR}/src src/*)
foreach(folder IN LISTS folders)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/${folder}/*.cpp)
  target_sources(loopfold_internal PRIVATE ${sources})
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${folder})
endforeach()
set_target_properties(loopfold_internal PROPERTIES
  UNITY_BUILD ON UNITY_BUILD_MODE GROUP POSITION_INDEPENDENT_CODE ON CXX_EXTENSIONS OFF
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
target_link_libraries(loopfold_internal PUBLIC loopfold_settings)

if(LOOPFOLD_BUILD_CLI AND EXISTS ${PROJECT_SOURCE_DIR}/cli/CMakeLists.txt)
  add_subdirectory(cli)
endif()
if(LOOPFOLD_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
