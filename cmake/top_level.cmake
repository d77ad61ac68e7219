# Defaults for building loopfold on its own. A host project makes these choices itself.
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The type of build" FORCE)
endif()

# With paths relative to the sources, the wheel's build reuses the objects of build/release.
find_program(CCACHE_PROGRAM ccache)
if(CCACHE_PROGRAM AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR})
  # ccache leaves a path with a space absolute in a list of headers. Another checkout that got that
  # list would miss its own changes.
  if(PROJECT_SOURCE_DIR MATCHES " ")
    string(MD5 checkout "${PROJECT_SOURCE_DIR}")
    list(APPEND CMAKE_CXX_COMPILER_LAUNCHER CCACHE_NAMESPACE=${checkout})
  endif()
  list(APPEND CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE_PROGRAM})
endif()
