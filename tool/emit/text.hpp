// Turning the user's names, paths and numbers into C++ that means just them.
#pragma once

#include <string>
#include <string_view>

#include "ir/graph.hpp"

namespace plgen::emit {

/// ASCII letters, digits and single inner underscores, starting with a letter.
std::string plain_identifier(std::string_view name, std::string_view fallback);
/// The name itself, unless C++ reserves it or it is no identifier.
std::string public_identifier(std::string_view name);

std::string string_literal(std::string_view text);
/// Safe after "//".
std::string comment_text(std::string_view text);
std::string real_literal(double value);
std::string constant_literal(const ir::Graph& graph, ir::Value constant);

/// A file's name without its folders, so that generated code is the same on every machine.
std::string base_name(std::string_view path);

}  // namespace plgen::emit
