// Random programs, compiled both natively and through plgen. PLGEN_SEEDS="FIRST COUNT" chooses
// others than the quick set.
#include "random/generator.hpp"
#include "support/workspace.hpp"

namespace {

void check_batch(unsigned first, unsigned end) {
  const Workspace folder;
  std::string includes = R"(#include <math.h>
#include <iostream>
#include "language/trajectories.hpp"
template <class Model>
void check(int seed, const Model& model, const NativeFunction& native) {
  std::cout << seed << std::flush << compare(model, native, 200).problem
            << compare_trajectories(model, native).problem << std::endl;
}
)";
  std::string checks;
  for (unsigned seed = first; seed < end; ++seed) {
    const std::string name = "p" + std::to_string(seed);
    folder.write(name + ".cpp", random_program(seed));
    const Result result =
        folder.run("timeout 60 plgen " + name + ".cpp -o " + name + "_pl.cpp -- -w");
    CHECK_MESSAGE(result.status == 0, result.err, random_program(seed));
    if (result.status != 0) continue;
    includes += "#include \"" + name + ".cpp\"\n#include \"" + name + "_pl.cpp\"\n";
    checks += "check(" + std::to_string(seed) + ", " + name + "_pl::Model(" +
              std::to_string(random_states) + "), " + name + "::rhs);\n";
  }
  folder.write("main.cpp", includes + "int main() {\n" + checks + "}\n");
  std::istringstream lines(
      folder
          .succeed("clang++-19 $CXXFLAGS -std=c++17 -w -ffp-contract=off -I\"$BUILD/include\" "
                   "-I\"$SOURCE/tests\" main.cpp " PLGEN_LINK_FLAGS "\n./a.out")
          .out);
  unsigned seed = 0;
  for (std::string problem; lines >> seed && std::getline(lines, problem);)
    CHECK_MESSAGE(problem == "", random_program(seed));
}

}  // namespace

TEST_CASE("random programs give what they give natively") {
  constexpr unsigned batch = 50;
  unsigned first = 0;
  unsigned count = 100;
  if (const char* seeds = std::getenv("PLGEN_SEEDS")) std::istringstream(seeds) >> first >> count;
  for (unsigned done = 0; done < count; done += batch)
    check_batch(first + done, first + std::min(done + batch, count));
}
