// Eigen's dense interface, by the names of its functions.
#include "frontend/arithmetic.hpp"
#include "frontend/library/library.hpp"
#include "frontend/library/math.hpp"
#include "frontend/library/matrix.hpp"

namespace plgen::frontend {
using namespace clang;
using ir::Op;
namespace {

MatrixViews& views_of(Evaluator& e) {
  if (e.matrices == nullptr) e.matrices = std::make_shared<MatrixViews>();
  return *e.matrices;
}

/// A Matrix type's number of rows (1) or columns (2), or -1 where it is dynamic.
std::int64_t extent_of(QualType type, unsigned position) {
  return template_argument(type, position).getAsIntegral().getSExtValue();
}
bool is_by_rows(QualType type) { return extent_of(type, 3) % 2 == 1; }

void give_storage(Evaluator& e, Place matrix, QualType type, Value rows, Value columns) {
  e.m.store(e.m.part(matrix, 0),
            e.m.first(e.layout.create(template_argument(type, 0).getAsType(), matrix.object->name,
                                      e.g.multiply(rows, columns))));
  e.m.store(e.m.part(matrix, 1), rows);
  e.m.store(e.m.part(matrix, 2), columns);
}

class EigenCall {
 public:
  EigenCall(Evaluator& evaluator, const Call& call)
      : e_(evaluator),
        m_(evaluator.m),
        g_(evaluator.g),
        algebra_(evaluator),
        call_(call),
        name_(call.name()),
        method_(dyn_cast<CXXMethodDecl>(call.callee)) {
    if (method_ != nullptr && !method_->isStatic()) operands_.push_back(call.self);
    for (const Argument& argument : call.arguments) {
      // The pointers that only select an overload are left out.
      const bool is_tag =
          argument.type->isPointerType() && m_.load(argument.place) == Datum(Place());
      if (!is_tag) operands_.push_back(argument);
    }
  }

  bool run() {
    if (isa<CXXDestructorDecl>(call_.callee)) return true;
    if (isa<CXXConstructorDecl>(call_.callee)) return construct();
    if (method_ != nullptr && method_->isStatic()) return create_constant();
    return !operands_.empty() && (fill_by_commas() || assign() || access() || select_block() ||
                                  reduce() || combine() || transform());
  }

 private:
  bool is(std::initializer_list<std::string_view> names) const {
    return std::ranges::find(names, name_) != names.end();
  }
  bool is_number(std::size_t i) const { return number_type(operands_[i].type).has_value(); }
  Value real(std::size_t i) { return convert(m_, e_.number(operands_[i]), ir::Type::real); }
  Value integer(std::size_t i) { return convert(m_, e_.number(operands_[i]), ir::Type::integer); }

  /// The integers that it is given: as arguments, then as template arguments, as in segment<3>(i).
  std::vector<Value> integers() {
    std::vector<Value> values;
    for (std::size_t i = 0; i < operands_.size(); ++i) {
      if (is_number(i)) values.push_back(integer(i));
    }
    if (const TemplateArgumentList* list = call_.callee->getTemplateSpecializationArgs()) {
      for (const TemplateArgument& one : list->asArray()) {
        if (one.getKind() == TemplateArgument::Integral)
          values.push_back(g_.integer(one.getAsIntegral().getSExtValue()));
      }
    }
    return values;
  }

  Matrix matrix_at(Place place) {
    if (const auto view = views_of(e_).views.find(place.object); view != views_of(e_).views.end())
      return view->second;
    if (!place.object->is_container)
      m_.refuse("cannot tell which matrix this is", "assign it to a matrix first");
    const QualType type = type_of(*place.object);
    if (!template_argument(type, 0).getAsType()->isRealFloatingType())
      m_.refuse("only matrices of reals are supported", "use an array for integers");
    const Place first = m_.pointer(m_.load(m_.part(place, 0)));
    const Value rows = m_.load_number(m_.part(place, 1));
    return algebra_.stored(first, rows, m_.load_number(m_.part(place, 2)), is_by_rows(type));
  }
  Matrix matrix(std::size_t i) { return matrix_at(operands_[i].place); }
  Matrix matrix_like(std::size_t i, const Matrix& shape) {
    return is_number(i) ? MatrixAlgebra::uniform(shape.rows, shape.columns, real(i)) : matrix(i);
  }

  /// A dynamic matrix takes the size of what it is given.
  void set(Place place, Matrix from, bool is_new) {
    if (place.object->is_container) {
      const QualType type = type_of(*place.object);
      if (extent_of(type, 2) == 1) from = algebra_.as_column(from);
      const Value rows = extent_of(type, 1) < 0 ? from.rows : g_.integer(extent_of(type, 1));
      const Value columns = extent_of(type, 2) < 0 ? from.columns : g_.integer(extent_of(type, 2));
      if (is_new || m_.peek(m_.part(place, 1)) != Datum(rows) ||
          m_.peek(m_.part(place, 2)) != Datum(columns))
        give_storage(e_, place, type, rows, columns);
    }
    algebra_.assign(matrix_at(place), from);
  }

  bool give(const Datum& datum) {
    const QualType type = call_.callee->getReturnType();
    const auto* value = std::get_if<Value>(&datum);
    if (value == nullptr || !type->isReferenceType()) {
      m_.store(call_.result, datum);
      return true;
    }
    const Place copy = m_.variable(ir::Type::real, "an element");
    m_.store(copy, *value);
    return give(copy);
  }
  bool give(const Matrix& result) {
    Place place = call_.result;
    if (place.object->kind == Object::Kind::pointer) {
      place = e_.layout.create(call_.callee->getReturnType().getNonReferenceType(), "a temporary");
      m_.store(call_.result, place);
    }
    if (place.object->is_container) {
      set(place, result, true);
    } else {
      views_of(e_).views[place.object] = result;
    }
    return true;
  }

  std::pair<Value, Value> shape_of(QualType type, llvm::ArrayRef<Value> given) {
    if (given.size() == 2) return {given[0], given[1]};
    const auto extent = [&](unsigned position) {
      return extent_of(type, position) >= 0 || given.empty()
                 ? g_.integer(std::max<std::int64_t>(extent_of(type, position), 0))
                 : given[0];
    };
    return {extent(1), extent(2)};
  }

  bool construct() {
    const Place self = call_.self.place;
    const llvm::StringRef type = method_->getParent()->getName();
    if (type == "Stride")
      return operands_.size() == 1 && extent_of(call_.self.type, 0) == 0 &&
             extent_of(call_.self.type, 1) == 0;
    if (self.object->is_container) return construct_matrix(self, type_of(*self.object));
    if (operands_.size() < 2) return false;
    if (type == "Map" && operands_[1].type->isPointerType()) {
      const QualType mapped = template_argument(call_.self.type, 0).getAsType();
      const auto [rows, columns] = shape_of(mapped, integers());
      views_of(e_).views[self.object] = algebra_.stored(m_.pointer(m_.load(operands_[1].place)),
                                                        rows, columns, is_by_rows(mapped));
    } else if (operands_.size() == 2 && !is_number(1)) {
      views_of(e_).views[self.object] = matrix(1);
    } else {
      return false;
    }
    return true;
  }

  bool construct_matrix(Place self, QualType type) {
    const bool is_fixed = extent_of(type, 1) >= 0 && extent_of(type, 2) >= 0;
    if (operands_.size() == 1 || (is_number(1) && !is_fixed)) {
      const auto [rows, columns] = shape_of(type, integers());
      give_storage(e_, self, type, rows, columns);
    } else if (is_number(1)) {
      construct_empty_matrix(e_, self, type);
      const Place first = m_.pointer(m_.load(m_.part(self, 0)));
      // Integers that are not as many as its elements only restate its size.
      const bool are_elements =
          std::ssize(operands_) - 1 == extent_of(type, 1) * extent_of(type, 2);
      for (std::size_t i = 1; are_elements && i < operands_.size(); ++i)
        m_.store(m_.advance(first, g_.integer(static_cast<std::int64_t>(i) - 1)), real(i));
    } else if (operands_[1].type->isPointerType() || operands_[1].type->isArrayType()) {
      const Place given = operands_[1].place;
      const auto [rows, columns] = shape_of(type, {});
      set(self,
          algebra_.stored(operands_[1].type->isArrayType() ? e_.layout.decay(given)
                                                           : m_.pointer(m_.load(given)),
                          rows, columns, is_by_rows(type)),
          true);
    } else {
      set(self,
          is_std(operands_[1].type, "initializer_list") ? listed(operands_[1].place) : matrix(1),
          true);
    }
    return true;
  }

  Matrix listed(Place rows) {
    const auto elements = [&m = m_](Place list) { return m.pointer(m.load(m.part(list, 0))); };
    const Value count = m_.load_number(m_.part(rows, 1));
    return {count, m_.load_number(m_.part(elements(rows), 1)),
            [&m = m_, elements, rows](Value i, Value j) {
              return m.load_number(m.advance(elements(m.advance(elements(rows), i)), j));
            },
            nullptr};
  }

  bool create_constant() {
    const auto* base = dyn_cast<ClassTemplateSpecializationDecl>(method_->getParent());
    if (base == nullptr || base->getTemplateArgs()[0].getKind() != TemplateArgument::Type)
      return false;
    const QualType type = base->getTemplateArgs()[0].getAsType();
    if (library_of(type) != Library::matrix) return false;
    const Value given = is({"Constant"}) ? real(operands_.size() - 1) : Value();
    if (given) operands_.pop_back();
    const auto [rows, columns] = shape_of(type, integers());
    if (is({"Zero", "Ones", "Constant"}))
      return give(
          MatrixAlgebra::uniform(rows, columns, given ? given : g_.real(is({"Ones"}) ? 1 : 0)));
    if (is({"Identity"})) return give(algebra_.identity(rows, columns));
    if (!is({"UnitX", "UnitY", "UnitZ"})) return false;
    return give(algebra_.block(algebra_.identity(rows, rows), g_.integer(0),
                               g_.integer(name_.back() - 'X'), rows, columns));
  }

  bool fill_by_commas() {
    auto& commas = views_of(e_).commas;
    if (is({"finished"})) return give(commas.at(call_.self.place.object).target);
    if (!is({"operator<<", "operator,"}) || method_ == nullptr) return false;
    const bool starts = is({"operator<<"});
    if (starts)
      commas[call_.result.object] = {call_.self.place, matrix(0), g_.integer(0), g_.integer(0),
                                     g_.integer(0)};
    CommaState& state = commas.at((starts ? call_.result : call_.self.place).object);
    const Matrix item =
        is_number(1) ? MatrixAlgebra::uniform(g_.integer(1), g_.integer(1), real(1)) : matrix(1);
    if (state.column == state.matrix.columns) {
      state.row = g_.add(state.row, state.height);
      state.column = g_.integer(0);
    } else if (!starts && !g_.as_integer(state.matrix.columns)) {
      m_.refuse("a comma initializer needs a constant number of columns",
                "assign the blocks one by one");
    }
    algebra_.assign(algebra_.block(state.matrix, state.row, state.column, item.rows, item.columns),
                    item);
    state.height = item.rows;
    state.column = g_.add(state.column, item.columns);
    return starts || give(call_.self.place);
  }

  bool assign() {
    const Place self = call_.self.place;
    if (is({"operator="})) {
      set(self, is_number(1) ? matrix_like(1, matrix(0)) : matrix(1), false);
    } else if (is({"operator+=", "operator-=", "operator*=", "operator/="})) {
      algebra_.assign(matrix(0), arithmetic(name_[name_.size() - 2]));
    } else if (is({"setZero", "setOnes", "setConstant", "fill", "setIdentity", "resize"})) {
      Value value = g_.real(is({"setOnes"}) ? 1 : 0);
      if (is({"setConstant", "fill"})) {
        value = real(operands_.size() - 1);
        operands_.pop_back();
      }
      if (operands_.size() > 1 && self.object->is_container) resize(self);
      const Matrix to = matrix(0);
      if (!is({"resize"}))
        algebra_.assign(to, is({"setIdentity"})
                                ? algebra_.identity(to.rows, to.columns)
                                : MatrixAlgebra::uniform(to.rows, to.columns, value));
    } else if (is({"normalize"})) {
      algebra_.assign(matrix(0), algebra_.normalized(matrix(0)));
    } else if (!is({"derived", "const_cast_derived"})) {
      return false;
    }
    return give(self);
  }

  void resize(Place self) {
    const auto [rows, columns] = shape_of(type_of(*self.object), integers());
    if (m_.peek(m_.part(self, 1)) != Datum(rows) || m_.peek(m_.part(self, 2)) != Datum(columns))
      give_storage(e_, self, type_of(*self.object), rows, columns);
  }

  bool access() {
    if (is({"rows", "cols", "size"})) {
      const Matrix a = matrix(0);
      return give(is({"size"}) ? algebra_.size(a) : is({"rows"}) ? a.rows : a.columns);
    }
    const bool by_letter = is({"x", "y", "z", "w"});
    const bool only = is({"data", "value"}) || (isa<CXXConversionDecl>(call_.callee) &&
                                                number_type(call_.callee->getReturnType()));
    if (!by_letter && !only && !is({"operator()", "operator[]", "coeff", "coeffRef"})) return false;
    std::vector<Value> index =
        by_letter || only ? std::vector{g_.integer(by_letter ? (name_[0] - 'x' + 4) % 4 : 0)}
                          : integers();
    if (!by_letter && !only && index.size() + 1 != operands_.size()) return false;
    const Matrix a = index.size() == 1 ? algebra_.as_column(matrix(0)) : matrix(0);
    if (index.size() == 1 && g_.as_integer(a.columns) != 1 && !only &&
        !call_.self.place.object->is_container)
      return false;
    if (index.size() == 1 && g_.as_integer(a.columns) != 1 && !only)
      return give_element(m_.advance(a.place(g_.integer(0), g_.integer(0)), index[0]));
    index.resize(2, g_.integer(0));
    return a.place ? give_element(a.place(index[0], index[1])) : give(a.at(index[0], index[1]));
  }

  bool give_element(Place place) {
    return give(call_.callee->getReturnType()->isRealFloatingType() ? m_.load(place)
                                                                    : Datum(place));
  }

  bool select_block() {
    const Value zero = g_.integer(0);
    const Value one = g_.integer(1);
    const bool is_edge = is({"topRows", "bottomRows", "leftCols", "rightCols"});
    if (!is_edge && !is({"head", "tail", "segment", "block", "row", "col", "diagonal"}) &&
        !name_.ends_with("Corner"))
      return false;
    const Matrix a = matrix(0);
    const std::vector<Value> k = integers();
    if (is({"head"})) return give(algebra_.segment(a, zero, k[0]));
    if (is({"tail"})) return give(algebra_.segment(a, g_.subtract(algebra_.size(a), k[0]), k[0]));
    if (is({"segment"})) return give(algebra_.segment(a, k[0], k[1]));
    if (is({"block"})) return give(algebra_.block(a, k[0], k[1], k[2], k[3]));
    if (is({"row"})) return give(algebra_.block(a, k[0], zero, one, a.columns));
    if (is({"col"})) return give(algebra_.block(a, zero, k[0], a.rows, one));
    if (is({"diagonal"})) {
      Matrix diagonal{g_.min(a.rows, a.columns), one,
                      [at = a.at](Value i, Value) { return at(i, i); }, nullptr};
      if (a.place) diagonal.place = [place = a.place](Value i, Value) { return place(i, i); };
      return k.empty() && give(diagonal);
    }
    const Value rows = name_.ends_with("Cols") ? a.rows : k[0];
    const Value columns = name_.ends_with("Rows") ? a.columns : k[is_edge ? 0 : 1];
    const bool at_right = name_.find("ight") != std::string::npos;
    return give(algebra_.block(a, name_.starts_with("bottom") ? g_.subtract(a.rows, rows) : zero,
                               at_right ? g_.subtract(a.columns, columns) : zero, rows, columns));
  }

  bool reduce() {
    if (is({"dot"}))
      return give(
          algebra_.sum(algebra_.zip(algebra_.as_column(matrix(0)), algebra_.as_column(matrix(1)),
                                    algebra_.binary(Op::multiply))));
    if (operands_.size() != 1 || !call_.callee->getReturnType()->isRealFloatingType()) return false;
    const Matrix a = matrix(0);
    if (is({"sum"})) return give(algebra_.sum(a));
    if (is({"mean"}))
      return give(g_.divide(algebra_.sum(a), convert(m_, algebra_.size(a), ir::Type::real)));
    if (is({"prod"})) return give(algebra_.reduce(a, g_.real(1), algebra_.binary(Op::multiply)));
    if (is({"squaredNorm"})) return give(algebra_.squared_norm(a));
    if (is({"norm", "stableNorm"})) return give(algebra_.norm(a));
    if (is({"minCoeff", "maxCoeff"}))
      return give(algebra_.reduce(a, {}, algebra_.binary(is({"minCoeff"}) ? Op::min : Op::max)));
    if (is({"determinant"})) return give(algebra_.determinant(a));
    return is({"trace"}) &&
           give(algebra_.sum(
               {a.rows, g_.integer(1), [&](Value i, Value) { return a.at(i, i); }, nullptr}));
  }

  Matrix elementwise(const std::function<Value(Value, Value)>& function) {
    const Matrix shape = matrix(is_number(0) ? 1 : 0);
    const Matrix first = matrix_like(0, shape);
    return algebra_.zip(first, matrix_like(1, shape), function);
  }

  Matrix arithmetic(char symbol) {
    const bool on_arrays = method_ != nullptr && method_->getParent()->getName() == "ArrayBase";
    if (symbol == '*' && !on_arrays && !is_number(0) && !is_number(1))
      return algebra_.product(matrix(0), matrix(1));
    if (symbol == '+' || symbol == '-')
      return elementwise(algebra_.binary(symbol == '+' ? Op::add : Op::subtract));
    return elementwise(algebra_.binary(symbol == '*' ? Op::multiply : Op::divide));
  }

  bool combine() {
    if (operands_.size() != 2) return false;
    if (is({"operator+", "operator-", "operator*", "operator/"}))
      return give(arithmetic(name_.back()));
    if (is({"cwiseProduct", "cwiseQuotient"}))
      return give(elementwise(algebra_.binary(is({"cwiseProduct"}) ? Op::multiply : Op::divide)));
    if (is({"cwiseMin", "min", "cwiseMax", "max"}))
      return give(elementwise(algebra_.binary(name_.ends_with("in") ? Op::min : Op::max)));
    if (is({"pow"}))
      return give(
          elementwise([&g = g_](Value a, Value b) { return apply_math(g, "pow", {a, b}); }));
    if (is({"solve"})) return give(algebra_.product(algebra_.inverse(matrix(0)), matrix(1)));
    return is({"cross"}) && give(algebra_.cross(matrix(0), matrix(1)));
  }

  bool transform() {
    if (operands_.size() != 1 || is_number(0)) return false;
    const Matrix a = matrix(0);
    if (is({"array", "matrix", "noalias", "lu", "partialPivLu", "fullPivLu", "householderQr",
            "colPivHouseholderQr"}))
      return give(a);
    if (is({"llt", "ldlt"})) return give(algebra_.mirrored_lower_triangle(a));
    if (is({"eval"})) return give(algebra_.evaluated(a));
    if (is({"transpose", "adjoint"})) return give(MatrixAlgebra::transposed(a));
    if (is({"normalized"})) return give(algebra_.normalized(a));
    if (is({"inverse"}) && method_ != nullptr && method_->getParent()->getName() == "MatrixBase")
      return give(algebra_.inverse(a));
    if (is({"asDiagonal"})) return give(algebra_.diagonal_matrix(a));
    std::string name =
        name_.starts_with("cwise") ? llvm::StringRef(name_).substr(5).lower() : name_;
    const auto function = [&g = g_, name](Value v) { return apply_to_element(g, name, v); };
    const Value sample = function(g_.real(1));
    // On a matrix, exp and the like are not elementwise.
    const bool is_matrix_function = name == name_ && name != "operator-" && method_ != nullptr &&
                                    method_->getParent()->getName() != "ArrayBase";
    return sample && g_[sample].type == ir::Type::real && !is_matrix_function &&
           give(MatrixAlgebra::map(a, function));
  }

  Evaluator& e_;
  Machine& m_;
  ir::Graph& g_;
  MatrixAlgebra algebra_;
  const Call& call_;
  std::string name_;
  const CXXMethodDecl* method_;
  std::vector<Argument> operands_;  // The object first, for a method.
};

}  // namespace

void construct_empty_matrix(Evaluator& e, Place matrix, QualType type) {
  const auto extent = [&](unsigned position) {
    return e.g.integer(std::max<std::int64_t>(extent_of(type, position), 0));
  };
  give_storage(e, matrix, type, extent(1), extent(2));
}

void bind_matrix_view(Evaluator& e, Place expression, Place first, Value rows) {
  views_of(e).views[expression.object] = MatrixAlgebra(e).stored(first, rows, e.g.integer(1));
}

bool call_eigen(Evaluator& e, const Call& call) {
  if (EigenCall(e, call).run()) return true;
  e.m.refuse(fmt::format("this use of Eigen's '{}' is not supported", call.name()),
             "write it with element access, blocks, sums and products");
}

}  // namespace plgen::frontend
