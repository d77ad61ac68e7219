#include "thesis/lp/model.hpp"

#include <algorithm>

namespace loopfold::lp {

void merge_terms(std::vector<Term>& terms) {
  std::ranges::sort(terms, {}, &Term::index);
  int kept = 0;
  for (const Term term : terms) {
    if (kept > 0 && terms[kept - 1].index == term.index) {
      terms[kept - 1].coefficient += term.coefficient;
    } else {
      terms[kept++] = term;
    }
  }
  terms.resize(kept);
  std::erase_if(terms, [](const Term& term) { return term.coefficient == 0; });
}

}  // namespace loopfold::lp
