// The registers that a machine names, and which of a listing's names holds each of them.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "io/listing/body.hpp"
#include "io/listing/register_views.hpp"

namespace loopfold::listing {

struct RealRegister {
  std::string name = {};
  int file = 0;
  /// One more than that of the register before it if their names are consecutive, else far more.
  std::int64_t position = 0;
  std::optional<int> family = {};  ///< Of its view, if that has a number.
  std::optional<int> owner = {};   ///< The listing's register whose home it is.
  bool is_typed = false;           ///< The listing has its name.
};

class RegisterPool {
 public:
  /// Fails if two of the machine's names are one register.
  RegisterPool(const io::Source& source, const std::vector<RegisterFile>& files,
               const Views& views);

  [[nodiscard]] RegisterName resolve(const std::string& name) const {
    return resolve_register(views_, name);
  }
  /// An index into `registers`, for any view of one and in any case.
  [[nodiscard]] std::optional<int> find(const std::string& name) const;
  [[nodiscard]] bool is_named(int file) const { return !files_[file].registers.empty(); }
  [[nodiscard]] const std::string& file_name(int file) const { return files_[file].name; }
  /// Whether the names of a listing's register can stand for this one.
  [[nodiscard]] bool suits(const Register& entry, int real) const;

  /// Every way to give a list's members registers that lie as far apart as the typed ones do, or
  /// side by side if one of them is not the machine's.
  [[nodiscard]] std::vector<std::vector<int>> rows_for(const Body& body,
                                                       const std::vector<Term>& list) const;

  std::vector<RealRegister> registers;  ///< File by file, in the machine's order.

 private:
  [[nodiscard]] std::string key_of(const std::string& name) const;

  const std::vector<RegisterFile>& files_;
  const Views& views_;
  std::map<std::string, int> by_name_;
};

}  // namespace loopfold::listing
