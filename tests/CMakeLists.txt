function(loopfold_add_test_sources target folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  target_sources(${target} PRIVATE ${sources})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

add_library(test_support STATIC)
loopfold_add_test_sources(test_support support)
target_include_directories(test_support PUBLIC .)
target_compile_definitions(test_support PUBLIC LOOPFOLD_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC loopfold_solver)

# These suites link the default solver alone, so a checked build of them is quick.
set(solver_suites core driver exact graph ims positions search)
add_custom_target(solver_tests)

# One program per folder that holds *_test.cpp files.
file(GLOB_RECURSE test_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
list(TRANSFORM test_files REPLACE "/[^/]*$" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
foreach(folder IN LISTS folders)
  cmake_path(GET folder FILENAME suite)
  add_executable(${suite}_tests)
  loopfold_add_test_sources(${suite}_tests ${folder})
  # The work is in the library; optimising the assertions only slows the build.
  target_compile_options(${suite}_tests PRIVATE -O0)
  target_link_libraries(${suite}_tests PRIVATE test_support GTest::gtest_main)
  add_test(NAME ${suite} COMMAND ${suite}_tests)
  if(suite IN_LIST solver_suites)
    target_compile_definitions(${suite}_tests PRIVATE LOOPFOLD_SOLVER_ONLY)
    set_tests_properties(${suite} PROPERTIES LABELS solver)
    add_dependencies(solver_tests ${suite}_tests)
  else()
    target_link_libraries(${suite}_tests PRIVATE loopfold_internal)
  endif()
endforeach()

# The soak is a program of its own; soak_tests runs a slice of it.
add_library(soak_support STATIC)
loopfold_add_test_sources(soak_support soak/lib)
target_link_libraries(soak_support PUBLIC test_support loopfold_internal)
add_executable(soak soak/program/main.cpp)
target_link_libraries(soak PRIVATE soak_support)
target_link_libraries(soak_tests PRIVATE soak_support)

add_executable(plant portability/plant.cpp)
target_compile_options(plant PRIVATE -O0)
target_link_libraries(plant PRIVATE test_support loopfold_internal)
