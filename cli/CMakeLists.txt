file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(loopfold_cli ${sources})
target_link_libraries(loopfold_cli PRIVATE loopfold_internal CLI11::CLI11)
set_target_properties(loopfold_cli PROPERTIES
  OUTPUT_NAME loopfold RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
  UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 CXX_EXTENSIONS OFF)
# These two include the slow headers and rarely change, so they are compiled apart.
set_source_files_properties(arguments.cpp json_text.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

if(NOT LOOPFOLD_INSTALL)
  return()
endif()
install(TARGETS loopfold_cli)

# The program writes its own manual page and completion scripts, so they cannot fall behind it.
function(loopfold_install_printed name destination)
  set(file ${CMAKE_CURRENT_BINARY_DIR}/${name})
  add_custom_command(TARGET loopfold_cli POST_BUILD
    COMMAND loopfold_cli ${ARGN} -o ${file} BYPRODUCTS ${file} VERBATIM)
  install(FILES ${file} DESTINATION ${destination})
endfunction()

if(NOT CMAKE_CROSSCOMPILING)
  set(data ${CMAKE_INSTALL_DATADIR})
  loopfold_install_printed(loopfold.1 ${CMAKE_INSTALL_MANDIR}/man1 manual)
  loopfold_install_printed(loopfold.bash ${data}/bash-completion/completions completion bash)
  loopfold_install_printed(_loopfold ${data}/zsh/vendor-completions completion zsh)
  loopfold_install_printed(loopfold.fish ${data}/fish/vendor_completions.d completion fish)
endif()
