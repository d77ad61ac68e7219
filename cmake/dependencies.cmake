find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(pugixml REQUIRED)
pkg_check_modules(CLP REQUIRED IMPORTED_TARGET clp)
find_path(LEMON_INCLUDE_DIR lemon/preflow.h REQUIRED)
find_library(LEMON_LIBRARY lemon REQUIRED)

add_library(loopfold_dependencies INTERFACE)
target_include_directories(loopfold_dependencies SYSTEM INTERFACE ${LEMON_INCLUDE_DIR})
target_link_libraries(loopfold_dependencies INTERFACE
  Threads::Threads fmt::fmt nlohmann_json::nlohmann_json pugixml::pugixml PkgConfig::CLP
  ${LEMON_LIBRARY})
target_link_options(loopfold_dependencies INTERFACE LINKER:--as-needed)

if(LOOPFOLD_WITH_CBC)
  pkg_check_modules(CBC REQUIRED IMPORTED_TARGET cbc)
  target_link_libraries(loopfold_dependencies INTERFACE PkgConfig::CBC)
endif()
