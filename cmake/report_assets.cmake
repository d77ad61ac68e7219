# Embeds the report's markup, style and scripts in a header, and does so again when they change.
block()
  set(page ${PROJECT_SOURCE_DIR}/src/io/views/page)
  set(scripts model.js drawing.js bands.js graph.js pointing.js main.js)
  list(TRANSFORM scripts PREPEND ${page}/)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS
    ${page}/page.html ${page}/style.css ${scripts})

  file(READ ${page}/page.html markup)
  file(READ ${page}/style.css style)
  set(script "")
  foreach(path IN LISTS scripts)
    file(READ ${path} part)
    string(APPEND script "${part}")
  endforeach()

  file(CONFIGURE OUTPUT generated/report_assets.hpp @ONLY CONTENT [[
#pragma once
namespace loopfold::views {
inline constexpr char page_markup[] = R"asset(@markup@)asset";
inline constexpr char page_style[] = R"asset(@style@)asset";
inline constexpr char page_script[] = R"asset(@script@)asset";
}
]])
  target_include_directories(loopfold_settings INTERFACE ${CMAKE_CURRENT_BINARY_DIR}/generated)
endblock()
