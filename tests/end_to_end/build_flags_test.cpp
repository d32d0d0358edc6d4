// A model must be parsed as its build compiles it. Each rate here shows whether one flag arrived.
#include "support/workspace.hpp"

namespace {

struct Build : Workspace {
  Build() {
    write("probe.h", R"(#define TEXT(name) #name
#define IS_SET(name) (sizeof(TEXT(name)) != sizeof(#name))
)");
    write("forced.h", "static inline double forced(double v) { return v > 0 ? 2 * v : 0; }\n");
    write("near/where.h", "#define WHERE 1\n");
    write("far dir/where.h", "#define WHERE 2\n");
    write("model.cpp", R"(#include <where.h>
#include "probe.h"
void rhs(double, const double* x, double* dxdt) {
  const double seen[] = {
      IS_SET(FOR_CXX), IS_SET(FOR_C), IS_SET(OPTION), IS_SET(IN_SHELL), IS_SET(LINKED),
      IS_SET(GLOBAL), IS_SET(NDEBUG), IS_SET(OF_SOURCE), IS_SET(SOURCE_OPTION), IS_SET(TAKEN_BACK),
      IS_SET(HANDED_ON), IS_SET(NO), PAIR, WHERE, char(-1) > 0, __cplusplus / 100 % 100,
      forced(fabs(x[0]))};
  for (int i = 0; i < 17; ++i) dxdt[i] = seen[i];
}
)");
    write("law.c", R"(#include "probe.h"
void law(double t, const double* x, double* dxdt) {
  dxdt[0] = IS_SET(FOR_CXX);
  dxdt[1] = IS_SET(FOR_C);
  dxdt[2] = IS_SET(GLOBAL);
  dxdt[3] = IS_SET(GLOBAL_C);
  dxdt[4] = IS_SET(OF_SOURCE);
  dxdt[5] = IS_SET(NDEBUG);
  dxdt[6] = __STDC_VERSION__ / 100 % 100;
  dxdt[7] = forced(x[0]);
}
)");
    write("main.cpp", R"(#include <cstdio>
#include <plgen/evaluator.hpp>
#include "law_pl.hpp"
#include "model_pl.hpp"
void rhs(double, const double*, double*);
extern "C" void law(double, const double*, double*);
template <class Model>
bool print(const Model& model, void (*native)(double, const double*, double*)) {
  std::vector<double> x(model.size(), 3), generated = x, expected = x;
  plgen::Evaluator<Model> evaluate(model);
  native(0, x.data(), expected.data());
  const bool works = evaluate(0, x.data(), generated.data());
  for (const double rate : generated) std::printf("%g ", rate);
  return works && generated == expected;
}
int main() { return print(model_pl::Model(17), rhs) && print(law_pl::Model(8), law) ? 0 : 1; }
)");
    // All that bears on the models comes after them.
    write("CMakeLists.txt", R"cmake(cmake_minimum_required(VERSION 3.16)
project(flags C CXX)
find_package(plgen REQUIRED)
add_executable(program main.cpp model.cpp law.c)
plgen_add_model(program SOURCES model.cpp)
plgen_add_model(program SOURCES law.c)

add_library(linked INTERFACE)
target_compile_options(linked INTERFACE -DLINKED -funsigned-char)
set_property(TARGET program APPEND PROPERTY LINK_LIBRARIES linked)
set_property(TARGET program PROPERTY C_STANDARD 99)
target_compile_definitions(program PRIVATE NO TAKEN_BACK $<$<COMPILE_LANGUAGE:CXX>:FOR_CXX>
                                           $<$<COMPILE_LANGUAGE:C>:FOR_C>)
target_compile_options(program PRIVATE -DOPTION "SHELL:-D IN_SHELL -U TAKEN_BACK" -Wp,-DHANDED_ON
                                       -Wall -fno-strict-aliasing)
target_include_directories(program PRIVATE "far dir")
target_precompile_headers(program PRIVATE forced.h <math.h>)
string(APPEND CMAKE_CXX_FLAGS " -DGLOBAL '-DPAIR=(1, 5 > 4 ? 7 : 8)'")
string(APPEND CMAKE_C_FLAGS " -DGLOBAL_C")
set_source_files_properties(model.cpp PROPERTIES COMPILE_DEFINITIONS $<$<BOOL:1>:OF_SOURCE>
  COMPILE_OPTIONS -DSOURCE_OPTION INCLUDE_DIRECTORIES "${CMAKE_SOURCE_DIR}/near")
)cmake");
    succeed("cmake --install \"$BUILD\" --prefix prefix");
  }

  void configure(const std::string& compilers, const std::string& options) const {
    succeed(
        compilers +
        " cmake -B build -DCMAKE_PREFIX_PATH=\"$PWD/prefix\" -DCMAKE_EXPORT_COMPILE_COMMANDS=ON " +
        options);
  }

  void check_program(const std::string& program, const std::string& ndebug) const {
    CHECK(succeed(program).out ==
          "1 0 1 1 1 1 " + ndebug + " 1 1 0 1 1 7 1 1 17 6 0 1 0 1 0 " + ndebug + " 99 6 ");
  }

  /// With the precompiled headers in place, -p must lead to the same models.
  /// A command does not record its compiler's default standard.
  void check_recorded_flags() const {
    succeed(R"(for source in model.cpp law.c; do
  plgen "$PWD/$source" -p build -o ${source%.*}_pl.cpp -- -std=gnu++17
  diff ${source%.*}_pl.hpp build/plgen_models/program/${source%.*}_pl.hpp >&2
done
rm *_pl.?pp)");
  }
};

}  // namespace

TEST_CASE("a model gets the flags that GCC gets, and follows the build type") {
  const Build build;
  build.configure("CC=gcc CXX=g++", "-G 'Unix Makefiles' -DCMAKE_BUILD_TYPE=Release");
  build.succeed("cmake --build build");
  build.check_program("build/program", "1");
  build.check_recorded_flags();
  build.succeed("cmake -B build -DCMAKE_BUILD_TYPE=Debug\ncmake --build build");
  build.check_program("build/program", "0");
}

TEST_CASE("a model gets the flags that Clang gets") {
  const Build build;
  build.configure("CC=clang-19 CXX=clang++-19", "-G Ninja");
  build.succeed("cmake --build build");
  build.check_program("build/program", "0");
  build.check_recorded_flags();
}

TEST_CASE("each configuration of one build has its own model") {
  const Build build;
  build.configure("CC=clang-19 CXX=clang++-19", "-G 'Ninja Multi-Config'");
  build.succeed("cmake --build build --config Debug\ncmake --build build --config Release");
  build.check_program("build/Debug/program", "0");
  build.check_program("build/Release/program", "1");
}

TEST_CASE("a forced header is found as the compiler finds it, and never in its precompiled form") {
  const Workspace folder;
  folder.write("m.c",
               "void rhs(double t, const double* x, double* d) { d[0] = GAIN * M_PI * x[0]; }\n");
  folder.write("build/gain.h", "#define GAIN 2\n");
  folder.write(
      "build/compile_commands.json",
      R"([{"directory": ")" + folder.path("build").string() +
          R"(", "file": "../m.c", "command": "gcc -include math.h -include gain.h -c ../m.c"}])");
  folder.write("more", "-include build/gain.h");
  folder.write("list", "\xEF\xBB\xBFSHELL:-O2 -include 'math.h'\r@more\r\n");
  folder.succeed("gcc build/gain.h\ncp build/gain.h.gch build/gain.h.pch");
  for (const std::string flags :
       {"-p build", "--flags-from list", "-- -include math.h -include build/gain.h"}) {
    folder.succeed("plgen m.c -o m_pl.cpp " + flags);
    CHECK(contains(folder.read("m_pl.hpp"), "6.28318530717958"));
  }
  folder.expect_failure("plgen explain m.c --flags-from none", 1, "cannot read 'none'");
  folder.expect_failure("plgen explain m.c --flags-from list --flags-from list", 1,
                        "once for each source");
}

TEST_CASE("CHECK compares with what the project's own compiler makes of the source") {
  const Workspace folder;
  folder.write("m.cpp", R"(void rhs(double, const double* x, double* dxdt) {
#ifdef __clang__
  dxdt[0] = GAIN * x[0];
#else
  dxdt[0] = 3 * x[0];
#endif
}
)");
  folder.write("CMakeLists.txt", R"cmake(cmake_minimum_required(VERSION 3.21)
project(checked CXX)
find_package(plgen REQUIRED)
add_library(law)
target_compile_options(law PRIVATE -DGAIN=${GAIN})
plgen_add_model(law SOURCES m.cpp CHECK)
)cmake");
  folder.succeed("cmake --install \"$BUILD\" --prefix prefix");
  const auto generate = [](const std::string& gain) {
    return "CXX=g++ cmake -B build -G Ninja -DCMAKE_PREFIX_PATH=\"$PWD/prefix\" -DGAIN=" + gain +
           "\nCXX=clang++-19 PLGEN_CXXFLAGS=-O0 ninja -C build plgen_models/law/m_pl.cpp >&2";
  };
  folder.succeed(generate("3"));
  folder.expect_failure(generate("2"), 1, "differ");
}
