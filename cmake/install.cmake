# The library, its headers, the CMake and pkg-config packages, and the Debian package.
include(CMakePackageConfigHelpers)

install(TARGETS loopfold_library loopfold_c EXPORT loopfold
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/loopfold TYPE INCLUDE)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY docs/ TYPE DOC)

# A host needs none of the dependencies, so the exported target is the whole package.
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/loopfold)
install(EXPORT loopfold NAMESPACE loopfold:: FILE loopfoldConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(loopfoldConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/loopfoldConfigVersion.cmake DESTINATION ${package_folder})

file(RELATIVE_PATH headers_from_pc
  ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/loopfold.pc.in loopfold.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/loopfold.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(PROJECT_IS_TOP_LEVEL)
  # An installation with sudo leaves a manifest that the user can delete but not overwrite.
  install(CODE "file(REMOVE [[${PROJECT_BINARY_DIR}/install_manifest.txt]])")
endif()

if(PROJECT_IS_TOP_LEVEL AND NOT LOOPFOLD_CORE_ONLY)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "the loopfold authors")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "A command line and a C and C++ library for resource-constrained modulo scheduling.")
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
  include(CPack)
endif()
