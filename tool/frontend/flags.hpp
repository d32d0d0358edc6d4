// The command line that a source file is parsed with.
#pragma once

#include <string>
#include <vector>

#include "frontend/frontend.hpp"

namespace plgen::frontend {

std::vector<std::string> parser_flags(const Request& request, const std::string& source);

}  // namespace plgen::frontend
