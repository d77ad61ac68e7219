cmake_minimum_required(VERSION 3.25)
project(host LANGUAGES C)

find_package(loopfold 1 REQUIRED)
add_executable(host main.c)
target_link_libraries(host PRIVATE loopfold::c)
