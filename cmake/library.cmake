# What users link: the objects of the internal libraries, with all but the public API hidden.
add_library(loopfold_library ${library_type}
  $<TARGET_OBJECTS:loopfold_solver> $<TARGET_OBJECTS:loopfold_internal>)
add_library(loopfold::loopfold ALIAS loopfold_library)
set_target_properties(loopfold_library PROPERTIES
  OUTPUT_NAME loopfold EXPORT_NAME loopfold LINKER_LANGUAGE CXX
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_compile_features(loopfold_library INTERFACE cxx_std_20)
target_include_directories(loopfold_library INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)

# The same library for hosts that use the C header, without raising their C++ standard.
add_library(loopfold_c INTERFACE)
add_library(loopfold::c ALIAS loopfold_c)
set_target_properties(loopfold_c PROPERTIES EXPORT_NAME c)
target_include_directories(loopfold_c INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(loopfold_c INTERFACE $<LINK_ONLY:loopfold_library>)

set(runtime_flags)
if(library_type STREQUAL STATIC)
  # A C compiler does not link the C++ runtime by itself.
  set(runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
  list(FILTER runtime INCLUDE REGEX "^(stdc\\+\\+|c\\+\\+|m)$")
  list(TRANSFORM runtime PREPEND -l)
  target_link_libraries(loopfold_library INTERFACE
    "$<$<NOT:$<LINK_LANGUAGE:CXX>>:${runtime}>" ${CMAKE_THREAD_LIBS_INIT})
  string(JOIN " " runtime_flags "" ${runtime} ${CMAKE_THREAD_LIBS_INIT})
else()
  target_link_libraries(loopfold_library PRIVATE loopfold_dependencies)
  if(CMAKE_EXECUTABLE_FORMAT STREQUAL ELF)
    set(exports ${CMAKE_CURRENT_LIST_DIR}/exports.map)
    set_target_properties(loopfold_library PROPERTIES LINK_DEPENDS ${exports})
    target_link_options(loopfold_library PRIVATE LINKER:--version-script=${exports})
  endif()
endif()
