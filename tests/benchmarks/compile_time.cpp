// What plgen, and the compiler on its output, take on long straight-line models.
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <random>
#include <string>

#include "benchmarks/timing.hpp"

namespace {

/// Like a kinetic scheme: each rate sums the terms of a few reactions, some with a kink or an exp.
std::string model_of(int operations) {
  const int states = operations / 40;
  std::mt19937 random(1);
  const auto state = [&] { return "x[" + std::to_string(random() % states) + "]"; };
  const auto constant = [&] { return std::to_string(0.1 + 1e-4 * (random() % 9000)); };
  std::string text = "#include <math.h>\nvoid rhs(double t, const double* x, double* dxdt) {\n";
  // With the subtraction that takes it in, each reaction has four operations.
  for (int i = 0; i < states; ++i) {
    text += "  dxdt[" + std::to_string(i) + "] = 1";
    for (int reaction = 0; reaction < 10; ++reaction) {
      const std::string a = state();
      const std::string b = state();
      text += " - " + constant() + " * ";
      if (reaction == 0) {
        text += "fmax(" + a + " - " + b + ", 0.0)";
      } else if (reaction == 1) {
        text += "exp(" + constant() + " * " + a + ")";
      } else if (reaction == 2) {
        text += a + " / (" + constant() + " + " + b + ")";
      } else {
        text += a + " * (" + constant() + " + " + b + ")";
      }
    }
    text += ";\n";
  }
  return text + "}\n";
}

double seconds_to_run(const std::string& command) {
  return seconds_of([&] {
    if (std::system(command.c_str()) != 0) std::abort();
  });
}

}  // namespace

int main(int argc, char** argv) {
  std::filesystem::current_path(argc > 1 ? argv[1] : ".");
  std::ofstream("long_main.cpp") << "#include <plgen/integrate.hpp>\n#include \"long_pl.hpp\"\n"
                                    "bool run(plgen::Span<double> x) { return "
                                    "!!plgen::integrate(long_pl::Model(), x, 0, 1); }\n";
  const std::string compile = PLGEN_COMPILER " -std=c++17 -O3 -I'" PLGEN_BUILD "/include' -c ";
  std::printf(
      "| Operations | The source, s | plgen, s | Its output, s | A call of integrate, s | In all, "
      "s "
      "| Over the source |\n|---|---|---|---|---|---|---|\n");
  for (const int operations : {2'000, 20'000}) {
    std::ofstream("long.cpp") << model_of(operations);
    const double source = seconds_to_run(compile + "long.cpp");
    const double tool = seconds_to_run("'" PLGEN_BUILD "/bin/plgen' long.cpp -o long_pl.cpp");
    const double output = seconds_to_run(compile + "long_pl.cpp");
    const double caller = seconds_to_run(compile + "long_main.cpp");
    const double all = tool + output + caller;
    std::printf("| %d | %.1f | %.1f | %.1f | %.1f | %.1f | %.0f |\n", operations, source, tool,
                output, caller, all, all / source);
    std::fflush(stdout);
  }
}
