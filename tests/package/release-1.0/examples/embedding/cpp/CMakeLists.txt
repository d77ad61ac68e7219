cmake_minimum_required(VERSION 3.25)
project(host LANGUAGES CXX)

find_package(loopfold 1 REQUIRED)
add_executable(host main.cpp)
target_link_libraries(host PRIVATE loopfold::loopfold)
