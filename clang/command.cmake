# Writes loopfold-clang for the plug-in that was just linked.
file(SHA256 ${plugin} plugin_hash)
configure_file(${CMAKE_CURRENT_LIST_DIR}/loopfold-clang.in ${script} @ONLY)
file(TOUCH ${script})
