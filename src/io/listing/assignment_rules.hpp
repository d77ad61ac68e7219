// States a placed listing's needs as rules of the problem.
#pragma once

#include "io/listing/body.hpp"
#include "io/listing/register_pool.hpp"
#include "io/listing/syntax.hpp"

namespace loopfold::listing {

/// Takes the registers of constants out of their files, and gives the operations' results their
/// `allowed` registers and the lists their groups. Fails where a value or list can get none.
void add_assignment_rules(const io::Source& source, const syntax::File& file,
                          const RegisterPool& pool, const Body& body, Problem& problem);

}  // namespace loopfold::listing
