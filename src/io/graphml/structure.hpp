// Which GraphML element may stand in which.
#pragma once

#include "io/graphml/xml.hpp"

namespace loopfold::io {

/// Fails on an element that the reader would pass over, such as `<Edge>`, or `<data>` in a wrapper.
/// Editors' own elements, which have a namespace of their own, may stand anywhere.
void check_graphml_structure(const XmlFile& file);

}  // namespace loopfold::io
