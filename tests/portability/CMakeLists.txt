# Hosts of an installed loopfold, which scripts/portability builds for each platform.
cmake_minimum_required(VERSION 3.25)
project(portability LANGUAGES C CXX)

find_package(loopfold 1.1 REQUIRED)
add_executable(probe probe.cpp)
target_link_libraries(probe PRIVATE loopfold::loopfold)
add_executable(c_host ../../examples/embedding/c/main.c)
target_link_libraries(c_host PRIVATE loopfold::c)
