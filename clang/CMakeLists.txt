# The plug-in for clang, and loopfold-clang, which loads it.
set(llvm_version 22)
find_program(LLVM_CONFIG NAMES llvm-config-${llvm_version} llvm-config)
set(found "none")
if(LLVM_CONFIG)
  execute_process(COMMAND ${LLVM_CONFIG} --version --includedir --libdir --bindir --assertion-mode
    OUTPUT_VARIABLE answers OUTPUT_STRIP_TRAILING_WHITESPACE)
  string(REPLACE "\n" ";" answers "${answers}")
  list(POP_FRONT answers found llvm_headers llvm_libraries llvm_programs llvm_assertions)
endif()
if(NOT found MATCHES "^${llvm_version}\\." OR NOT EXISTS ${llvm_headers}/llvm/Pass.h)
  message(FATAL_ERROR "The plug-in needs the headers of LLVM ${llvm_version} "
    "(llvm-${llvm_version}-dev), or LLVM_CONFIG set to its llvm-config. Found: ${found}")
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(loopfold_clang MODULE ${sources})
foreach(source IN LISTS sources)
  cmake_path(GET source PARENT_PATH folder)
  cmake_path(GET folder FILENAME unit)
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${unit})
endforeach()
set(installed ${CMAKE_INSTALL_LIBDIR}/loopfold)
set_target_properties(loopfold_clang PROPERTIES
  PREFIX "" OUTPUT_NAME loopfold-clang LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${installed}
  UNITY_BUILD ON UNITY_BUILD_MODE GROUP CXX_EXTENSIONS OFF
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON INSTALL_RPATH ${llvm_libraries})
target_include_directories(loopfold_clang SYSTEM PRIVATE ${llvm_headers})
target_include_directories(loopfold_clang PRIVATE .)
# Nearly all of its time is spent inside LLVM and the solver, so -O1 only shortens the build.
# The layout of LLVM's classes depends on NDEBUG. These come after the library's warnings.
add_library(loopfold_clang_settings INTERFACE)
target_compile_options(loopfold_clang_settings INTERFACE -O1 -fno-exceptions -D_GLIBCXX_ASSERTIONS
  $<IF:$<BOOL:${llvm_assertions}>,-UNDEBUG,-DNDEBUG> -Wno-missing-field-initializers)
target_link_libraries(loopfold_clang PRIVATE
  loopfold_settings loopfold_clang_settings loopfold_internal
  ${llvm_libraries}/libLLVM.so ${CMAKE_DL_LIBS})
target_link_options(loopfold_clang PRIVATE LINKER:--exclude-libs,ALL LINKER:--no-undefined)

# The build folder has the installed layout, so one script serves both.
file(RELATIVE_PATH plugin_from_script
  ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/loopfold/loopfold-clang.so)
set(programs ${PROJECT_BINARY_DIR}/${CMAKE_INSTALL_BINDIR})
set(script ${programs}/loopfold-clang)
add_custom_command(OUTPUT ${script} DEPENDS loopfold_clang loopfold-clang.in command.cmake VERBATIM
  COMMAND ${CMAKE_COMMAND} -Dplugin=$<TARGET_FILE:loopfold_clang> -Dscript=${script}
    -Dplugin_from_script=${plugin_from_script} -Dllvm_programs=${llvm_programs}
    -Dllvm_version=${llvm_version} -P ${CMAKE_CURRENT_SOURCE_DIR}/command.cmake)
add_custom_target(loopfold_clang_command ALL DEPENDS ${script})

file(MAKE_DIRECTORY ${programs})
file(CREATE_LINK loopfold-clang ${script}++ SYMBOLIC)
set(links ${script}++)
# CMake takes "loopfold-" for the prefix of a toolchain, and looks for these tools under it.
foreach(tool llvm-ar llvm-ranlib clang-scan-deps)
  if(EXISTS ${llvm_programs}/${tool})
    file(CREATE_LINK ${llvm_programs}/${tool} ${programs}/loopfold-${tool} SYMBOLIC)
    list(APPEND links ${programs}/loopfold-${tool})
  endif()
endforeach()

if(LOOPFOLD_INSTALL)
  install(TARGETS loopfold_clang DESTINATION ${installed} COMPONENT clang)
  install(PROGRAMS ${script} ${links} TYPE BIN COMPONENT clang)
endif()
