// Compiles generated code with the system's compiler and loads it.
//
// The cache is keyed on the generated code itself, which reflects every header and flag that the
// source depends on, and on everything that goes into compiling it.
#pragma once

#include <string>

namespace plgen::cli {

/// The address of an exported function. The library stays loaded to the end of the process.
void* load_plugin(const std::string& source, const char* symbol);

}  // namespace plgen::cli
