#include "save.hpp"

#include "flags.hpp"

namespace loopfold::plugin {
namespace {

// A name that had to change gets a hash, so that it stays apart from others.
std::string safe_name(StringRef name) {
  constexpr size_t longest = 80;
  std::string safe = name.take_front(longest).str();
  for (char& letter : safe) {
    letter = isAlnum(letter) || letter == '-' ? letter : '_';
  }
  return safe == name && !name.starts_with("-") && !name.empty()
             ? safe
             : formatv("_{0}_{1:x-8}", safe, static_cast<uint32_t>(xxh3_64bits(name))).str();
}

}  // namespace

std::string loop_name(const Function& function, int number) {
  return formatv("{0}.{1}.{2}",
                 safe_name(sys::path::stem(function.getParent()->getSourceFileName())),
                 safe_name(function.getName()), number);
}

void save(const LoopContext& context, StringRef ending, StringRef text) {
  SmallString<256> path(flags::save);
  sys::path::append(path, context.name + ending);
  std::error_code failure = sys::fs::create_directories(flags::save);
  if (!failure) {
    failure = errorToErrorCode(writeToOutput(path, [&](raw_ostream& file) {
      file << text;
      return Error::success();
    }));
  }
  LLVMContext& diagnostics = context.loop.getHeader()->getParent()->getFunction().getContext();
  if (failure && !diagnostics.getDiagHandlerPtr()->HasErrors) {
    diagnostics.emitError(formatv("loopfold cannot write '{0}': {1}", path, failure.message()));
  }
}

}  // namespace loopfold::plugin
