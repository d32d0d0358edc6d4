// Measured inputs, tables in the source, outputs, set-up and names, from the command line.
#include <cmath>

#include "support/workspace.hpp"

namespace {

const std::string run = "PLGEN_CXXFLAGS=-O0 plgen run ";

struct Tank : Workspace {
  Tank() {
    write("tank.cpp", R"(double inflow, leak = 0;
void rhs(double t, const double* x, double* d) {
  const double outflow = leak * x[0];
  d[0] = inflow - outflow;
})");
  }

  Result under(const std::string& inputs, const std::string& options = "") const {
    write("in.csv", inputs);
    return succeed(command + options);
  }

  const std::string command = ::run + "tank.cpp --inputs in.csv --x0 0 --t1 4 ";
};

/// The integral of a table with (k, k mod 3) in row k, over whole periods, is the time.
std::string table_searched_by(const std::string& search, const std::string& key) {
  return R"(#include <algorithm>
#include <vector>
std::vector<double> knots, heights;
int rows = 3001;
void load() { for (int k = 0; k < rows; ++k) { knots.push_back(k); heights.push_back(k % 3); } }
void rhs(double t, const double* x, double* d) {
  const double key = )" +
         key + ";\n  const int last = static_cast<int>(knots.size()) - 1;\n" + search + R"(
  d[0] = 1;
  d[1] = heights[k] + (key - knots[k]) * (heights[k + 1] - heights[k]) / (knots[k + 1] - knots[k]);
})";
}

}  // namespace

TEST_CASE("inputs are followed linearly or held, and a repeated time is a jump") {
  const Tank folder;
  const std::string ramp = "time,inflow\n0,0\n1,2\n3,2\n4,0\n";
  CHECK(folder.under(ramp).final_state(0) == about(6));
  CHECK(folder.under("time,inflow\n0,1\n1,5\n3,2\n4,9\n", "--hold").final_state(0) == about(13));
  CHECK(folder.under("time,inflow\n0,0\n2,0\n2,3\n4,1\n").final_state(0) == about(4));
  CHECK(folder.under("t,inflow\n0,0\n2,0\n2.000001,1e6\n2.000002,0\n4,0\n").final_state(0) ==
        about(1));
}

TEST_CASE("inputs that do not cover the run, or go back, are refused") {
  const Tank folder;
  folder.write("in.csv", "time,inflow\n0,0\n3,2\n");
  folder.expect_failure(folder.command, 1, "the inputs");
  folder.write("in.csv", "time,inflow\n0,0\n3,2\n2,1\n4,0\n");
  folder.expect_failure(folder.command, 1, "row 4");
  folder.write("in.csv", "time,inflw\n0,0\n4,2\n");
  folder.expect_failure(folder.command, 1, "inflow");
}

TEST_CASE("inputs from a spreadsheet") {
  const Tank folder;
  const Result units = folder.under("time,inflow,Operator\ns,l/s,\n0,1,Ann\n4,1,Bo\n");
  CHECK(units.final_state(0) == about(4));
  CHECK(contains(units.err, "Operator"));
  CHECK(contains(units.err, "units"));
  CHECK(folder.under("time,inflow\n0,\"1,200.75\"\n4,\"1,200.75\"\n").final_state(0) ==
        about(4803));
  CHECK(folder.under("time;inflow\n0;1.200,75\n4;1.200,75\n").final_state(0) == about(4803));
}

TEST_CASE("a sweep carries other columns and their bytes through, and warns of totals") {
  const Tank folder;
  folder.write("cases.csv", "inflow,Site\n1,\xcf\xf0\xf3\xe4\n2,Z\xc3\xbcrich\n4,b\n7,Total\n");
  const Result result = folder.succeed(
      "PLGEN_CXXFLAGS=-O0 plgen sweep tank.cpp --cases cases.csv --x0 0 --t1 1 --set leak=1 "
      "--output outflow");
  CHECK(contains(result.out, "1,\xcf\xf0\xf3\xe4,ok,0.6321"));
  CHECK(contains(result.out, "Z\xc3\xbcrich"));
  CHECK(contains(result.out, "outflow\n"));
  CHECK(contains(result.err, "warning"));
}

TEST_CASE("a long table costs one switch, however it is searched") {
  const std::vector<std::pair<std::string, std::string>> searches{
      {"const int k = std::min<int>(std::upper_bound(knots.begin(), knots.end(), key) - "
       "knots.begin(), last) - 1;",
       "t"},
      {"int k = 0; while (k + 1 < last && knots[k + 1] <= key) ++k;", "x[0]"},
      {"int k = 0, high = last; while (high - k > 1) { const int mid = (k + high) / 2; (key < "
       "knots[mid] ? high : k) = mid; }",
       "x[0]"},
      {"int k = last - 1; for (int i = 1; i < last; ++i) if (key < knots[i]) { k = i - 1; break; }",
       "t"},
      {"static int k = 0; while (k + 1 < last && knots[k + 1] <= key) ++k; while (k > 0 && key < "
       "knots[k]) --k;",
       "t"}};
  const Workspace folder;
  for (const auto& one : searches) {
    INFO(one.first);
    folder.write("m.cpp", table_searched_by(one.first, one.second));
    CHECK(folder.succeed(run + "m.cpp --init load --x0 0,0 --t1 2997 --samples 1").final_state(1) ==
          about(2997));
  }
}

TEST_CASE("a const table stays a table") {
  std::string entries;
  for (int k = 0; k < 4000; ++k) entries += std::to_string(k % 5) + ",";
  const Workspace folder;
  folder.write("m.c",
               "static const double table[] = {" + entries +
                   "};\n"
                   "void rhs(double t, const double* x, double* d) { d[0] = table[(int)t]; }");
  CHECK(folder.succeed(run + "m.c --x0 0 --t1 3995 --samples 1").final_state(0) == about(2 * 3995));
  folder.succeed("plgen m.c -o m_pl.cpp");
  CHECK(folder.read("m_pl.cpp").size() < 60'000);
}

TEST_CASE("a name in another letter case is taken only where that leaves no doubt") {
  const Workspace folder;
  folder.write("m.c", R"(static double c[3] = {1, 2, 3};
#define ka c[0]
#define KA c[1]
#define V c[2]
void rhs(double t, const double* y, double* dy) {
  const double v = y[0];
  dy[0] = ka + KA + V - 0 * v;
})");
  CHECK(contains(folder.run(run + "m.c --x0 0 --t1 1 --set Ka=0").err, "may be KA or ka"));
  folder.write("cases.csv", "v\n10\n");
  const Result swept =
      folder.succeed("PLGEN_CXXFLAGS=-O0 plgen sweep m.c --cases cases.csv --x0 0 --t1 1");
  CHECK(contains(swept.out, "10,ok,16"));
}

TEST_CASE("set-up gives the parameters and the start, under the names of macros") {
  const Workspace folder;
  folder.write("m.c", R"(#include <math.h>
static double parms[4];
#define half_life parms[0]
#define ke parms[1]
#define dose parms[2]
#define unused parms[3]
enum { AMOUNT, CLEARED };
void set_up(double* y) { half_life = 2; ke = log(2) / half_life; dose = 8; unused = 1; y[AMOUNT] = dose; y[CLEARED] = 0; }
void rhs(double t, const double* y, double* dy) {
  const double flow = ke * y[AMOUNT];
  dy[AMOUNT] = -flow;
  dy[CLEARED] = flow;
})");
  const std::string command = run + "m.c --init set_up --output flow --t1 4 ";
  const Result plain = folder.succeed(command);
  CHECK(plain.out.rfind("t,AMOUNT,CLEARED,flow\n", 0) == 0);
  CHECK(plain.final_state(0) == about(2));
  CHECK(plain.final_state(2) == about(std::log(2)));
  CHECK(folder.succeed(command + "--set half_life=4").final_state(0) == about(4));
  CHECK(folder.succeed(command + "--set 'parms[0]=1' --x0 AMOUNT=32").final_state(0) == about(2));
  folder.write("p.txt", "# a patient\nhalf_life = 4\ndose = 6\n");
  CHECK(folder.succeed(command + "--parameters p.txt").final_state(0) == about(3));

  CHECK(folder.succeed(command + "--set HALF_LIFE=4 --x0 amount=2").final_state(0) == about(1));
  folder.write("x0.csv", "Cleared,Amount\n0,32\n");
  CHECK(folder.succeed(command + "--x0 x0.csv").final_state(0) == about(8));
  folder.write("in.csv", "TIME,KEE\nh,1/h\n0,1\n4,1\n");
  CHECK(contains(folder.run(command + "--inputs in.csv").err, "row 1, column 2"));

  const std::string explanation = folder.succeed("plgen explain m.c --init set_up").out;
  CHECK(contains(explanation, "half_life"));
  CHECK(!contains(explanation, "unused"));
  CHECK(contains(explanation, " flow"));
  folder.expect_failure(run + "m.c --init set_up --output flwo --t1 1", 1, "nothing named 'flwo'");
}

TEST_CASE("all missing parameters are named before a compile, and enums are set by name") {
  const Workspace folder;
  folder.write("m.cpp", R"(enum class Law { linear, square };
struct Data { double alpha, beta; Law law; };
void rhs(double t, const double* x, double* d, const Data& p) { d[0] = p.alpha + p.beta * (p.law == Law::square ? t * t : t); })");
  const Result missing = folder.run("CXX=false plgen run m.cpp --x0 0 --t1 3");
  CHECK(missing.status == 1);
  for (const char* name : {"alpha", "beta", "law"}) CHECK(contains(missing.err, name));
  CHECK(folder.succeed(run + "m.cpp --x0 0 --t1 3 --set alpha=1 --set beta=1 --set law=square")
            .final_state(0) == about(12));
}

TEST_CASE("an output on a slide has the weight that holds the body") {
  const Workspace folder;
  folder.write("m.cpp", R"(void rhs(double t, const double* x, double* d) {
  const double friction = x[0] > 0 ? -1 : 1;
  d[0] = 0.25 + friction;
})");
  CHECK(folder.succeed(run + "m.cpp --x0 1 --t1 3 --output friction").final_state(1) ==
        about(-0.25));
}

TEST_CASE("explain shows switches of time whose edges are parameters") {
  const Workspace folder;
  folder.write("m.cpp",
               "double on, off;\nvoid rhs(double t, const double* x, double* d) { d[0] = t > on && "
               "t < off ? 1 : 0; }");
  const std::string explanation = folder.succeed("plgen explain m.cpp").out;
  CHECK(contains(explanation, "jump  m.cpp:2:59"));
  CHECK(contains(explanation, "jump  m.cpp:2:69"));
}

TEST_CASE("a changed header is parsed again") {
  const Workspace folder;
  folder.write("m.cpp",
               "#include \"k.h\"\nvoid rhs(double t, const double* x, double* d) { d[0] = k; }");
  for (const int k : {1, 2}) {
    folder.write("k.h", "double k = " + std::to_string(k) + ";\n");
    CHECK(folder.succeed(run + "m.cpp --x0 0 --t1 1").final_state(0) == about(k));
  }
}

TEST_CASE("the sample of an infusion plots its output in one command") {
  const Workspace folder;
  folder.succeed(
      "cp \"$SOURCE\"/samples/models/infusion.* . && export PLGEN_CXXFLAGS=-O0\n"
      "eval \"$(sed -n 's|^ [*]   ||p' infusion.c)\" >rows.csv");
  CHECK(contains(folder.read("infusion.svg"), "effect"));
  CHECK(folder.read("rows.csv").rfind("t,central,peripheral,site,concentration,effect\n", 0) == 0);
}
