cmake_minimum_required(VERSION 3.25)
project(host LANGUAGES CXX)

set(LOOPFOLD_WITH_CBC OFF)
add_subdirectory(loopfold EXCLUDE_FROM_ALL)
add_executable(host main.cpp)
target_link_libraries(host PRIVATE loopfold::loopfold)
