#include "emit/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "ir/scalar.hpp"

namespace plgen::emit {
namespace {

bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_printable(char c) { return c >= ' ' && c <= '~'; }

// Keywords, names that generated code needs, and macros of the headers that it includes.
constexpr std::string_view reserved =
    " alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t"
    " char32_t class compl concept const consteval constexpr constinit const_cast continue co_await"
    " co_return co_yield decltype default delete do double dynamic_cast else enum explicit export"
    " extern false float for friend goto if inline int long mutable namespace new noexcept not "
    "not_eq"
    " nullptr operator or or_eq private protected public register reinterpret_cast requires return"
    " short signed sizeof static static_assert static_cast struct switch template this thread_local"
    " throw true try typedef typeid typename typeof union unsigned using virtual void volatile "
    "wchar_t"
    " while xor xor_eq Parameters main plgen std errno linux unix stdin stdout stderr EOF NULL NAN"
    " INFINITY EDOM ERANGE EINVAL EIO ETIME ELOOP ENODEV M_E M_PI M_PI_2 M_PI_4 M_SQRT2 M_LN2 "
    "M_LN10 ";

}  // namespace

std::string plain_identifier(std::string_view name, std::string_view fallback) {
  std::string result;
  for (const char c : name) {
    if (is_letter(c) || (is_digit(c) && !result.empty())) {
      result += c;
    } else if (!result.empty() && result.back() != '_') {
      result += '_';
    }
  }
  if (result.ends_with('_')) result.pop_back();
  return result.empty() ? std::string(fallback) : result;
}

std::string public_identifier(std::string_view name) {
  std::string result(name);
  // Bytes past ASCII stay: they come from identifiers that a compiler has accepted.
  std::ranges::replace_if(
      result,
      [](char c) { return static_cast<unsigned char>(c) < 128 && !is_letter(c) && !is_digit(c); },
      '_');
  if (result.empty() || is_digit(result[0])) result.insert(0, "_");
  return reserved.find(" " + result + " ") == std::string_view::npos ? result : result + "_";
}

std::string string_literal(std::string_view text) {
  std::string result = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\' || c == '?') result += '\\';
    result += is_printable(c) ? std::string(1, c)
                              : fmt::format("\\{:03o}", static_cast<unsigned char>(c));
  }
  return result + "\"";
}

std::string comment_text(std::string_view text) {
  std::string result(text);
  std::ranges::replace_if(
      result, [](char c) { return !is_printable(c) || c == '\\' || c == '?'; }, '_');
  return result;
}

std::string real_literal(double value) {
  if (std::isnan(value)) return "std::numeric_limits<double>::quiet_NaN()";
  if (std::isinf(value))
    return fmt::format("{}std::numeric_limits<double>::infinity()", value < 0 ? "-" : "");
  const std::string digits = fmt::format("{}", value);
  return digits.find_first_of(".e") == std::string::npos ? digits + ".0" : digits;
}

std::string constant_literal(const ir::Graph& graph, ir::Value constant) {
  const ir::Node& node = graph[constant];
  if (node.type == ir::Type::real) return real_literal(ir::scalar_of(node).real);
  if (node.type == ir::Type::boolean) return node.payload != 0 ? "true" : "false";
  return node.payload == std::numeric_limits<std::int64_t>::min() ? "INT64_MIN"
                                                                  : std::to_string(node.payload);
}

std::string base_name(std::string_view path) {
  return std::string(path.substr(path.find_last_of('/') + 1));
}

}  // namespace plgen::emit
