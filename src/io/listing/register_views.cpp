#include "io/listing/register_views.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <map>
#include <utility>
#include <vector>

#include "io/formats/text.hpp"
#include "io/listing/mnemonics.hpp"
#include "io/listing/opcodes.hpp"

namespace loopfold::listing {
namespace {

/// `name` is in lower case.
std::optional<RegisterName> match_view(const Views& views, std::string name) {
  const std::size_t size = name.size();
  std::string number;
  auto view = views.find(name);
  if (const auto first = name.find_first_of("0123456789"); view == views.end() && first < size) {
    number = name.substr(first, name.find_first_not_of("0123456789", first) - first);
    view = views.find(name.replace(first, number.size(), "#"));
  }
  if (view == views.end()) {
    return std::nullopt;
  }
  // No name has a space, so this is no other register's identity.
  return RegisterName{fmt::format("{} {}", view->second.family, number), size, view->second,
                      !number.empty()};
}

bool is_arrangement(std::string_view suffix) {
  return is_one_of(suffix, "b h s d q 4b 8b 16b 2h 4h 8h 2s 4s 1d 2d 1q");
}

std::vector<const syntax::Word*> names_in(const syntax::File& file) {
  std::vector<const syntax::Word*> names;
  for (const syntax::Statement& statement : file.statements) {
    for (const syntax::Operand& operand : statement.operands) {
      if (operand.kind == syntax::Operand::Kind::name ||
          operand.word.text.find('.') != std::string::npos) {
        names.push_back(&operand.word);
      }
      for (const syntax::Term& term : operand.terms) {
        names.push_back(&term.name);
      }
    }
  }
  return names;
}

}  // namespace

RegisterName resolve_register(const Views& views, std::string_view name) {
  const std::string lower = views.empty() ? "" : io::lower_case(name);
  const std::size_t dot = lower.find('.', 1);
  auto found = match_view(views, lower);
  if (!found && dot != std::string::npos) {
    found = match_view(views, lower.substr(0, dot));
    if (found && !is_arrangement(lower.substr(dot + 1))) {
      found->view->is_partial = true;
    }
  }
  return found ? *found : RegisterName{std::string(name), name.size()};
}

std::string_view number_in(std::string_view name) {
  const auto first = std::ranges::find_if(name, io::is_digit);
  return {first, std::find_if_not(first, name.end(), io::is_digit)};
}

std::string with_number(std::string_view name, std::string_view number) {
  const std::string_view old = number_in(name);
  assert(!old.empty());
  return std::string(name).replace(old.data() - name.data(), old.size(), number);
}

Views views_for(const io::Source& source, const syntax::File& file, const Machine& machine) {
  if (!machine.views.empty()) {
    return machine.views;
  }
  Views aarch64 = aarch64_views();
  std::map<std::string, std::string> first_names;
  std::optional<std::pair<std::size_t, std::string>> doubt;
  for (const syntax::Word* word : names_in(file)) {
    const RegisterName name = resolve_register(aarch64, word->text);
    if (!name.view || name.view->is_partial) {
      continue;
    }
    if (name.base_size < word->text.size() && is_one_of(word->text.substr(0, 1), "v z")) {
      source.note(
          word->offset,
          fmt::format("{} is an AArch64 register, so names such as q0 and v0.4s, or w0 and x0, are "
                      "taken as one register; the machine can say so with \"views\": \"aarch64\"",
                      io::quote(word->text)));
      return aarch64;
    }
    const std::string& first = first_names.try_emplace(name.identity, word->text).first->second;
    if (!doubt && first != word->text) {
      doubt = {
          word->offset,
          fmt::format(
              "{} and {} are taken as two registers; if they are one, give the machine 'views'",
              io::quote(word->text), io::quote(first))};
    }
  }
  if (doubt && Opcodes(machine).find("ldr")) {
    source.note(doubt->first, doubt->second);
  }
  return {};
}

}  // namespace loopfold::listing
