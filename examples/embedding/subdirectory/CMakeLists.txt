cmake_minimum_required(VERSION 3.25)
project(host LANGUAGES CXX)

set(LOOPFOLD_CORE_ONLY ON)
add_subdirectory(loopfold EXCLUDE_FROM_ALL)
add_executable(host main.cpp)
target_link_libraries(host PRIVATE loopfold::loopfold)
