// HatScheT's resource file, which gives the types that a GraphML graph's nodes name.
#pragma once

#include <vector>

#include "io/formats/name_table.hpp"
#include "io/formats/source.hpp"
#include "loopfold/problem.hpp"

namespace loopfold::io {

struct ResourceModel {
  NameTable type_names{"resource type"};
  std::vector<Operation> types = {};     ///< The duration and uses of an operation of each type.
  std::vector<Resource> resources = {};  ///< One per limited type.
};

ResourceModel read_resource_model(const Source& source);

}  // namespace loopfold::io
