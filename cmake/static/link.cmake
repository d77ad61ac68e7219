# Links the command line against static archives. Most loops are solved in less time than the
# loader takes to map a dozen shared libraries. The archives come first on the link line, so
# --as-needed drops their shared twins. Debian's are not position-independent, which is why the
# shared library and the Python extension cannot use them.
string(COMPARE EQUAL "${CMAKE_BUILD_TYPE}" Release is_release)
option(LOOPFOLD_STATIC_CLI "Link the command line's dependencies statically" ${is_release})
if(NOT LOOPFOLD_STATIC_CLI OR NOT LINUX)
  return()
endif()

set(static_runtime -static-libstdc++ -static-libgcc)
if(LOOPFOLD_CORE_ONLY)
  target_link_options(loopfold_cli PRIVATE ${static_runtime})
  return()
endif()

set(names ${CBC_LIBRARIES} ${CLP_LIBRARIES} pugixml)
list(REMOVE_DUPLICATES names)
list(REMOVE_ITEM names m pthread rt)
set(archives)
foreach(name IN LISTS names)
  unset(archive)
  find_library(archive lib${name}.a NO_CACHE)
  # Any other LAPACK is built in ways that need more libraries than pkg-config lists.
  file(REAL_PATH ${archive} real_path)
  if(NOT archive OR (name STREQUAL lapack AND NOT real_path MATCHES /lapack/))
    message(STATUS "No suitable lib${name}.a: the command line will use shared libraries")
    return()
  endif()
  list(APPEND archives ${archive})
endforeach()

add_library(loopfold_static_parts OBJECT ${CMAKE_CURRENT_LIST_DIR}/xerbla.cpp)
# The solver is named again so that the archives follow all of our code.
target_link_libraries(loopfold_cli PRIVATE
  loopfold_static_parts loopfold_solver -Wl,--start-group ${archives} -Wl,--end-group)
target_link_options(loopfold_cli PRIVATE ${static_runtime})
