#include "cli/commands.hpp"

int main(int argc, char** argv) { return plgen::cli::run_command_line({argv + 1, argv + argc}); }
