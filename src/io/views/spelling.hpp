// Instructions as text, with the names that emitted code gives their registers.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "io/listing/body.hpp"
#include "io/views/code.hpp"

namespace loopfold::views {

/// Names that neither the listing nor its machine uses.
class FreshNames {
 public:
  explicit FreshNames(const listing::Body& body);

  /// Nothing if all of `names` are free, and otherwise the first of `_1`, `_2`... that frees them.
  std::string suffix_for(const std::vector<std::string>& names);
  /// Names the code's counter and its trip count.
  void name_counts(Code& code);

 private:
  void take(const std::vector<std::string>& names, const std::string& suffix);

  std::string counter_;
  std::set<std::string> taken_;
  std::map<std::string, int> last_numbers_;
};

/// From the name as typed and the value in it, which the instruction reads or itself writes.
using RegisterNamer = std::function<std::string(const std::string&, const listing::Term&)>;

/// `ahead` is the instruction's iteration less the counter.
std::string instruction_text(const listing::Body& body, int op, std::int64_t ahead,
                             const RegisterNamer& name_of);

}  // namespace loopfold::views
