# Runs at install time, so that every way of making the wheel gives one that stands alone.
# Copies the libraries that `extension` needs beside it, bar the C and C++ runtimes. They get new
# names, since the loader would hand a known name such as liblapack.so.3 to other packages too.
find_program(patchelf patchelf REQUIRED)
cmake_path(GET extension PARENT_PATH package)
file(GET_RUNTIME_DEPENDENCIES MODULES ${extension} RESOLVED_DEPENDENCIES_VAR libraries
  PRE_EXCLUDE_REGEXES "^(ld-|lib(c|m|dl|rt|pthread|gcc_s|stdc\\+\\+)\\.so)")

function(patch file)
  execute_process(COMMAND ${patchelf} ${ARGN} ${file} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

set(copies)
set(renamings)
set(sources)
foreach(library IN LISTS libraries)
  cmake_path(GET library FILENAME name)
  string(REPLACE .so -loopfold.so new_name ${name})
  file(REAL_PATH ${library} source)
  file(COPY_FILE ${source} ${package}/${new_name})
  patch(${package}/${new_name} --set-soname ${new_name})
  list(APPEND copies ${package}/${new_name})
  list(APPEND renamings --replace-needed ${name} ${new_name})
  cmake_path(GET source FILENAME real_name)
  list(APPEND sources */${real_name})
endforeach()
foreach(file IN LISTS copies extension)
  patch(${file} ${renamings})
  patch(${file} --set-rpath $ORIGIN)
endforeach()

# Debian's copyright files for what was copied, and for what is compiled in from headers.
execute_process(COMMAND dpkg-query --search ${sources} OUTPUT_VARIABLE found ERROR_QUIET)
string(REGEX MATCHALL "(^|\n)[^:\n]+" owners "${found}")
list(TRANSFORM owners STRIP)
file(MAKE_DIRECTORY ${package}/licenses)
foreach(owner IN LISTS owners ITEMS libfmt-dev liblemon-dev nlohmann-json3-dev)
  if(EXISTS /usr/share/doc/${owner}/copyright)
    file(COPY_FILE /usr/share/doc/${owner}/copyright ${package}/licenses/${owner})
  endif()
endforeach()
