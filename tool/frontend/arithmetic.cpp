#include "frontend/arithmetic.hpp"

#include <bit>

#include "frontend/layout.hpp"
#include "ir/affine.hpp"

namespace plgen::frontend {
using namespace clang;
using ir::Op;
namespace {

Value is_null(Machine& m, const Datum& datum) {
  if (std::holds_alternative<Unusable>(datum)) m.pointer(datum);
  const auto* place = std::get_if<Place>(&datum);
  if (place == nullptr || place->object == nullptr || place->object->kind != Object::Kind::choice) {
    return m.g.boolean(place != nullptr && place->object == nullptr);
  }
  const Object& choice = *place->object;
  return m.g.select(choice.condition, is_null(m, choice.choices.first),
                    is_null(m, choice.choices.second));
}

/// Our integers are signed, so a negative one is not the large number that the source would have.
void require_unwrapped(Machine& m, Value value, QualType type) {
  if (!type->isUnsignedIntegerType() || m.g[value].type != ir::Type::integer ||
      ir::is_never_negative(m.g, value))
    return;
  m.check(m.g.less(value, m.g.integer(0)), "an unsigned integer wraps around");
}

Value narrow(ir::Graph& g, Value value, QualType type, const ASTContext& context) {
  if (const auto real = g.as_real(value); real && type->isSpecificBuiltinType(BuiltinType::Float)) {
    return g.real(static_cast<float>(*real));
  }
  const auto integer = g.as_integer(value);
  if (!integer || context.getIntWidth(type) >= 64) return value;
  const llvm::APInt bits =
      llvm::APInt(64, static_cast<std::uint64_t>(*integer)).trunc(context.getIntWidth(type));
  return g.integer(type->isUnsignedIntegerOrEnumerationType()
                       ? static_cast<std::int64_t>(bits.getZExtValue())
                       : bits.getSExtValue());
}

Value on_bits(Machine& m, BinaryOperatorKind op, Value a, Value b) {
  ir::Graph& g = m.g;
  for (const Value tree : {a, b}) {
    if (g[tree].cases <= 1) continue;
    const auto arm = [&](std::size_t side) {
      return on_bits(m, op, tree == a ? g[a].operands[side] : a,
                     tree == a ? b : g[b].operands[side]);
    };
    return g.select(g[tree].operands[0], arm(1), arm(2));
  }
  const auto left = g.as_integer(a);
  const auto right = g.as_integer(b);
  const auto bits = static_cast<std::uint64_t>(right.value_or(0));
  if (left && right && op != BO_Shl && op != BO_Shr) {
    const auto other = static_cast<std::uint64_t>(*left);
    if (op == BO_And) return g.integer(static_cast<std::int64_t>(other & bits));
    return g.integer(static_cast<std::int64_t>(op == BO_Or ? other | bits : other ^ bits));
  }
  if (right && (op == BO_Shl || op == BO_Shr) && bits < 63) {
    const Value power = g.integer(static_cast<std::int64_t>(std::uint64_t{1} << bits));
    if (op == BO_Shl) return g.multiply(a, power);
    m.check(g.less(a, g.integer(0)), "a negative integer is shifted");
    return g.divide(a, power);
  }
  if (right && op == BO_And && (std::has_single_bit(bits + 1) || std::has_single_bit(bits))) {
    m.check(g.less(a, g.integer(0)), "the bits of a negative integer are tested");
    if (std::has_single_bit(bits + 1)) return g.make(Op::remainder, {a, g.offset(b, 1)});
    return g.multiply(b, g.make(Op::remainder, {g.divide(a, b), g.integer(2)}));
  }
  m.refuse("this operation on the bits of a value that is not a constant is not supported",
           "write it with / and %");
}

Value compare(ir::Graph& g, BinaryOperatorKind op, Value a, Value b) {
  switch (op) {
    case BO_LT:
      return g.less(a, b);
    case BO_GT:
      return g.less(b, a);
    case BO_LE:
      return g.less_equal(a, b);
    case BO_GE:
      return g.less_equal(b, a);
    case BO_EQ:
      return g.equal(a, b);
    default:
      return g.logical_not(g.equal(a, b));
  }
}

Value divide_integers(Machine& m, Op op, Value a, Value b) {
  ir::Graph& g = m.g;
  if (g.as_integer(b) == 0) m.fail("an integer is divided by zero");
  if (g.as_integer(b) || (g[b].op == Op::argument)) return g.make(op, {a, b});
  const Value zero = g.equal(b, g.integer(0));
  m.check(zero, "an integer is divided by zero");
  return g.make(op, {a, g.select(zero, g.integer(1), b)});
}

Datum on_pointers(Machine& m, BinaryOperatorKind op, const Datum& a, const Datum& b) {
  ir::Graph& g = m.g;
  if (std::holds_alternative<Value>(a)) return m.advance(m.pointer(b), m.number(a));
  if (std::holds_alternative<Value>(b)) {
    if (g.as_integer(m.number(b)) == 0) return a;
    return m.advance(m.pointer(a), op == BO_Sub ? g.negate(m.number(b)) : m.number(b));
  }
  const auto* p = std::get_if<Place>(&a);
  const auto* q = std::get_if<Place>(&b);
  if (p != nullptr && q != nullptr && p->object == q->object) {
    const Value from = p->object != nullptr ? p->index : g.integer(0);
    const Value to = p->object != nullptr ? q->index : g.integer(0);
    return op == BO_Sub ? g.subtract(from, to) : compare(g, op, from, to);
  }
  const bool with_null = a == Datum(Place()) || b == Datum(Place());
  const auto is_plain = [](const Datum& datum) {
    const auto* place = std::get_if<Place>(&datum);
    return place != nullptr ? place->object->kind != Object::Kind::choice
                            : std::holds_alternative<FunctionPointer>(datum);
  };
  if ((op != BO_EQ && op != BO_NE) || (!with_null && !(is_plain(a) && is_plain(b)))) {
    m.refuse("these pointers may point into different objects", "compare indices instead");
  }
  const Value same = with_null ? g.both(is_null(m, a), is_null(m, b)) : g.boolean(a == b);
  return op == BO_EQ ? same : g.logical_not(same);
}

}  // namespace

Value truncate(ir::Graph& g, Value real) {
  if (g[real].op == Op::floor || g[real].op == Op::to_real) return real;
  const Value whole = g.make(Op::floor, {g.make(Op::abs, {real})});
  return g.select(g.less(real, g.real(0)), g.negate(whole), whole);
}

Value convert(Machine& m, Value value, ir::Type to) {
  ir::Graph& g = m.g;
  const ir::Type from = g[value].type;
  if (from == to) return value;
  if (to == ir::Type::boolean) return g.logical_not(g.equal(value, g.zero(from)));
  if (from == ir::Type::boolean)
    return g.select(value, to == ir::Type::real ? g.real(1) : g.integer(1), g.zero(to));
  if (to == ir::Type::real) return g.make(Op::to_real, {value});
  // A sign that was kept as a real stays a choice among constants.
  const ir::Node& node = g[value];
  if (node.op == Op::select && (g.as_real(node.operands[1]) || g.as_real(node.operands[2]))) {
    return g.select(node.operands[0], convert(m, node.operands[1], to),
                    convert(m, node.operands[2], to));
  }
  return g.make(Op::to_integer, {truncate(g, value)});
}

Datum convert(Machine& m, const Datum& datum, QualType from, QualType to,
              const ASTContext& context) {
  const auto wanted = number_type(to);
  if (!wanted) return datum;
  if (wanted == ir::Type::boolean && !number_type(from)) return m.g.logical_not(is_null(m, datum));
  const Value value = m.number(datum);
  if (const auto integer = m.g.as_integer(value);
      integer && from->isUnsignedIntegerType() && wanted == ir::Type::real) {
    return m.g.real(static_cast<double>(static_cast<std::uint64_t>(*integer)));
  }
  if (wanted == ir::Type::real) require_unwrapped(m, value, from);
  return narrow(m.g, convert(m, value, *wanted), to, context);
}

Datum operate(Machine& m, BinaryOperatorKind op, const Datum& a, const Datum& b, QualType type) {
  const auto is_pointer = [](const Datum& d) {
    return std::holds_alternative<Place>(d) || std::holds_alternative<FunctionPointer>(d);
  };
  if (is_pointer(a) || is_pointer(b) || type->isPointerType()) {
    if (std::holds_alternative<Unusable>(a)) m.pointer(a);
    return on_pointers(m, op, a, b);
  }
  ir::Graph& g = m.g;
  const ir::Type common = std::max({g[m.number(a)].type, g[m.number(b)].type, ir::Type::integer});
  const Value u = convert(m, m.number(a), common);
  const Value w = convert(m, m.number(b), common);
  if (op == BO_Add) return g.add(u, w);
  if (op == BO_Sub) return g.subtract(u, w);
  if (op == BO_Mul) return g.multiply(u, w);
  if (op == BO_EQ || op == BO_NE) return compare(g, op, u, w);

  const bool huge = type->isUnsignedIntegerType() &&
                    (g.as_integer(u).value_or(0) < 0 || g.as_integer(w).value_or(0) < 0);
  if (huge && BinaryOperator::isRelationalOp(op) &&
      (g.as_integer(u).value_or(0) < 0) != (g.as_integer(w).value_or(0) < 0)) {
    return compare(g, op, g.integer(g.as_integer(u).value_or(0) < 0 ? 1 : 0),
                   g.integer(g.as_integer(w).value_or(0) < 0 ? 1 : 0));
  }
  if (BinaryOperator::isBitwiseOp(op) || BinaryOperator::isShiftOp(op)) return on_bits(m, op, u, w);
  require_unwrapped(m, u, type);
  require_unwrapped(m, w, type);
  if (BinaryOperator::isRelationalOp(op)) return compare(g, op, u, w);
  if (op == BO_Div && common == ir::Type::real) return g.divide(u, w);
  if (op == BO_Div || op == BO_Rem)
    return divide_integers(m, op == BO_Div ? Op::divide : Op::remainder, u, w);
  m.refuse(
      fmt::format("the operator '{}' is not supported", BinaryOperator::getOpcodeStr(op).str()),
      "write it with < and ==");
}

}  // namespace plgen::frontend
