// The resources that a loop's operations hold, from the target's itineraries or scheduling model.
#pragma once

#include "body.hpp"

namespace loopfold::plugin {

struct Resource {
  std::string name;
  int capacity;
};

struct Hold {
  int resource;
  int amount = 1;
  int offset = 0;
  int cycles = 1;
};

struct Reservations {
  std::vector<Resource> resources;
  std::vector<SmallVector<Hold, 4>> holds;  // By operation.

  // The index of the resource of that name, which is added if it is new.
  int resource(const std::string& name, int capacity);
  // The least II that the busiest resource allows, and that resource.
  std::pair<int, int> bound() const;
};

Reservations reservations_of(const Body& body, const Machine& machine, Detail detail);

}  // namespace loopfold::plugin
