// <cmath>, and the functions of <algorithm> that have kinks.
#include <cmath>
#include <limits>

#include "frontend/arithmetic.hpp"
#include "frontend/library/library.hpp"
#include "frontend/library/math.hpp"
#include "ir/elementals.hpp"

namespace plgen::frontend {
using namespace clang;
using ir::Op;
namespace {

using Values = std::vector<Value>;

Value floor_of(ir::Graph& g, Value a) { return g.make(Op::floor, {a}); }
Value abs_of(ir::Graph& g, Value a) { return g.make(Op::abs, {a}); }

Value with_sign_of(ir::Graph& g, Value magnitude, Value sign) {
  // The negative of zero counts as negative.
  if (g[sign].op == Op::negate) return g.negate(with_sign_of(g, magnitude, g[sign].operands[0]));
  return g.select(g.less(sign, g.real(0)), g.negate(magnitude), magnitude);
}

Value rounded(ir::Graph& g, Value a) {
  return with_sign_of(g, floor_of(g, g.add(abs_of(g, a), g.real(std::nextafter(0.5, 0.0)))), a);
}

Value rounded_to_even(ir::Graph& g, Value a) {
  const Value up = floor_of(g, g.add(a, g.real(0.5)));
  const Value half = g.multiply(g.real(0.5), up);
  const Value odd_tie =
      g.both(g.equal(g.subtract(up, a), g.real(0.5)), g.less(floor_of(g, half), half));
  return g.select(odd_tie, g.subtract(up, g.real(1)), up);
}

Value remainder_of(ir::Graph& g, Value a, Value b) {
  return g.subtract(a, g.multiply(b, truncate(g, g.make(Op::quotient, {a, b}))));
}

Value of_one_real(ir::Graph& g, const std::string& name, Value a) {
  const Value infinity = g.real(std::numeric_limits<double>::infinity());
  const auto is_finite = [&] { return g.make(Op::less, {abs_of(g, a), infinity}, ir::seamless); };
  if (name == "fabs") return abs_of(g, a);
  if (name == "floor") return floor_of(g, a);
  if (name == "ceil") return g.negate(floor_of(g, g.negate(a)));
  if (name == "trunc") return truncate(g, a);
  if (name == "round" || name == "lround" || name == "llround") return rounded(g, a);
  if (name == "rint" || name == "nearbyint" || name == "lrint") return rounded_to_even(g, a);
  if (name == "exp10") return apply_math(g, "pow", {g.real(10), a});
  if (name == "signbit") return g.less(a, g.real(0));
  if (name == "isnan") return g.logical_not(g.equal(a, a));
  if (name == "isinf" || name == "isinf_sign")
    return g.both(g.equal(a, a), g.logical_not(is_finite()));
  if (name == "isfinite" || name == "finite") return is_finite();
  return {};
}

Value of_two_reals(ir::Graph& g, const std::string& name, Value a, Value b) {
  // Unlike std::max, fmax passes over a NaN, which ours does in its second operand. A constant is
  // none.
  if (name == "fmin" || name == "fmax") {
    return g.make(name == "fmin" ? Op::min : Op::max,
                  g[b].level < g[a].level ? Values{b, a} : Values{a, b});
  }
  if (name == "fdim") return g.max(g.subtract(a, b), g.real(0));
  if (name == "fmod") return remainder_of(g, a, b);
  if (name == "remainder") return g.subtract(a, g.multiply(b, rounded_to_even(g, g.divide(a, b))));
  if (name == "copysign") return with_sign_of(g, abs_of(g, a), b);
  if (name == "ldexp" || name == "scalbn") return g.multiply(a, apply_math(g, "exp2", {b}));
  return {};
}

Value of_three_reals(ir::Graph& g, const std::string& name, const Values& v) {
  if (name == "fma") return g.add(g.multiply(v[0], v[1]), v[2]);
  if (name == "lerp") return g.add(v[0], g.multiply(v[2], g.subtract(v[1], v[0])));
  if (name == "hypot") return apply_math(g, name, {apply_math(g, name, {v[0], v[1]}), v[2]});
  return {};
}

/// The numbers that a call is given, with an initializer list spread out; empty if there is
/// anything else.
Values numbers_in(Evaluator& e, const Call& call) {
  Values values;
  for (const Argument& argument : call.arguments) {
    const bool is_list = is_std(argument.type, "initializer_list") &&
                         number_type(template_argument(argument.type, 0).getAsType());
    if (!is_list && !number_type(argument.type)) return {};
  }
  for (const Argument& argument : call.arguments) {
    if (number_type(argument.type)) {
      values.push_back(e.number(argument));
      continue;
    }
    const Place first = e.m.pointer(e.m.load(e.m.part(argument.place, 0)));
    const auto size = e.g.as_integer(e.m.load_number(e.m.part(argument.place, 1)));
    for (std::int64_t i = 0; i < size; ++i)
      values.push_back(e.m.load_number(e.m.advance(first, e.g.integer(i))));
  }
  return values;
}

/// For those that keep the type of their arguments.
Value of_any_type(ir::Graph& g, const std::string& name, const Values& values) {
  if (name == "abs" || name == "labs" || name == "llabs") return abs_of(g, values[0]);
  if (name == "clamp") return g.min(g.max(values[0], values[1]), values[2]);
  if (name != "min" && name != "max") return {};
  Value result = values[0];
  for (const Value value : values)
    result = g.make(name == "min" ? Op::min : Op::max, {result, value});
  return result;
}

void warn_of_integer_abs(Evaluator& e, const Call& call) {
  const auto* expression = dyn_cast_or_null<CallExpr>(call.expression);
  if (expression == nullptr || !call.callee->getReturnType()->isIntegerType()) return;
  if (!expression->getArg(0)->IgnoreImpCasts()->getType()->isRealFloatingType()) return;
  e.sources.remark(e.g, e.g.location, true,
                   "this is the INTEGER abs: it cuts its argument to a whole number first, and the "
                   "model does the same; "
                   "you most likely mean fabs or std::abs");
}

}  // namespace

Value apply_math(ir::Graph& g, const std::string& name, const Values& reals) {
  if (const auto id = ir::find_elemental(name);
      id && ir::elemental(*id).arity == std::ssize(reals)) {
    return g.make(Op::elemental, reals, *id);
  }
  if (reals.size() == 1) return of_one_real(g, name, reals[0]);
  return reals.size() == 2 ? of_two_reals(g, name, reals[0], reals[1])
                           : of_three_reals(g, name, reals);
}

bool call_math(Evaluator& e, const Call& call, const std::string& name) {
  const QualType type = call.callee->getReturnType();
  const auto wanted = number_type(type.getNonReferenceType());
  Values values = wanted ? numbers_in(e, call) : Values();
  if (values.empty()) return false;
  for (Value& value : values)
    value = convert(e.m, value, std::max(e.g[value].type, ir::Type::integer));
  Value result = of_any_type(e.g, name, values);
  if (result && name.ends_with("abs")) warn_of_integer_abs(e, call);
  if (!result && values.size() <= 3) {
    for (Value& value : values) value = convert(e.m, value, ir::Type::real);
    result = apply_math(e.g, name, values);
    if (!result && (name.ends_with('f') || name.ends_with('l')))
      result = apply_math(e.g, name.substr(0, name.size() - 1), values);
  }
  if (!result || !wanted) return false;
  result = convert(e.m, result, *wanted);
  if (type->isReferenceType()) {
    const Place copy = e.layout.create(type.getNonReferenceType(), "the result of " + name);
    e.m.store(copy, result);
    e.m.store(call.result, copy);
  } else {
    e.m.store(call.result, result);
  }
  return true;
}

}  // namespace plgen::frontend
