#include "ir/elementals.hpp"

#include <cctype>
#include <vector>

#include "ir/error.hpp"
#include "plgen/detail/elementals.hpp"

namespace plgen::ir {
namespace {

template <class... Unary, class... Binary>
std::vector<Elemental> rows_of(detail::elemental::Table<Unary...> /*unary*/,
                               detail::elemental::Table<Binary...> /*binary*/) {
  return {Elemental{Unary::name, 1, [](double u, double /*w*/) { return Unary::value(u); }}...,
          Elemental{Binary::name, 2, Binary::value}...};
}

const std::vector<Elemental>& table() {
  static const auto rows = rows_of(detail::elemental::OfOneArgument(), detail::elemental::OfTwoArguments());
  return rows;
}

}  // namespace

std::string Elemental::row() const { return static_cast<char>(std::toupper(name[0])) + name.substr(1); }

const Elemental& elemental(long id) { return table()[static_cast<std::size_t>(id)]; }

std::optional<int> find_elemental(std::string_view name) {
  for (std::size_t id = 0; id < table().size(); ++id) {
    if (table()[id].name == name) return static_cast<int>(id);
  }
  return std::nullopt;
}

int elemental_id(std::string_view name) {
  if (const auto id = find_elemental(name)) return *id;
  throw InternalError("no elemental is named " + std::string(name));
}

}  // namespace plgen::ir
