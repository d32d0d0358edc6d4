#include "frontend/evaluator.hpp"
#include "frontend/library/library.hpp"
#include "ir/limits.hpp"

namespace plgen::frontend {
using namespace clang;
namespace {

/// The call operator of a class, or of a generic lambda the one that has been instantiated.
const FunctionDecl* call_operator_of(const CXXRecordDecl* record, std::size_t arguments) {
  for (const Decl* member : record->decls()) {
    std::vector<const FunctionDecl*> candidates;
    if (const auto* pattern = dyn_cast<FunctionTemplateDecl>(member))
      candidates.assign(pattern->spec_begin(), pattern->spec_end());
    if (const auto* function = dyn_cast<FunctionDecl>(member)) candidates.push_back(function);
    for (const FunctionDecl* function : candidates) {
      if (function->getOverloadedOperator() == OO_Call && function->getNumParams() == arguments)
        return function;
    }
  }
  return nullptr;
}

const CXXConstructorDecl* find_constructor(QualType type,
                                           bool (*wanted)(const CXXConstructorDecl*)) {
  const CXXRecordDecl* record = type->getAsCXXRecordDecl();
  if (record == nullptr) return nullptr;
  const auto found = llvm::find_if(record->ctors(), wanted);
  return found == record->ctor_end() ? nullptr : *found;
}

}  // namespace

Argument Evaluator::pass(const Expr* expression) {
  return {locate(expression), expression->getType(), !expression->isLValue()};
}

Place Evaluator::create_result(QualType type, const std::string& name) {
  if (type->isReferenceType() || type->isVoidType())
    return m.first(m.create(Object::Kind::pointer, name, g.integer(1)));
  return layout.create(type, name);
}

Place Evaluator::call(const CallExpr* expression, Place result) {
  Call call{.callee = expression->getDirectCallee(), .expression = expression};
  if (isa<CXXPseudoDestructorExpr>(unwrap(expression->getCallee()))) return {};
  const std::string name = call.callee != nullptr ? call.name() : "the function";
  call.result = result.object != nullptr ? result
                                         : create_result(expression->getCallReturnType(context()),
                                                         "the result of " + name);
  if (call.callee != nullptr && drop_call(*this, call)) return call.result;

  auto arguments = llvm::ArrayRef(expression->getArgs(), expression->getNumArgs());
  const auto* method = dyn_cast_or_null<CXXMethodDecl>(call.callee);
  const auto* member = dyn_cast<MemberExpr>(unwrap(expression->getCallee()));
  const Expr* self =
      member != nullptr && isa<CXXMemberCallExpr>(expression) ? member->getBase() : nullptr;
  if (method != nullptr && isa<CXXOperatorCallExpr>(expression)) {
    self = arguments.front();
    arguments = arguments.drop_front();
  }
  if (call.callee == nullptr && isa<CXXMemberCallExpr>(expression)) refuse_unknown(expression);
  if (self != nullptr) {
    const bool by_pointer = self->getType()->isPointerType();
    call.self = by_pointer ? Argument{m.pointer(compute(self)), self->getType()->getPointeeType()}
                           : pass(self);
  }
  const Datum target = call.callee == nullptr ? compute(expression->getCallee()) : Datum();
  for (const Expr* argument : arguments) call.arguments.push_back(pass(argument));

  if (call.callee == nullptr) {
    invoke_indirectly(call, target);
    return call.result;
  }
  if (method != nullptr && method->isVirtual() && (member == nullptr || !member->hasQualifier()))
    resolve_virtual(call);
  invoke(call);
  if (method != nullptr && method->getOverloadedOperator() == OO_Subscript &&
      expression->isGLValue() && !arguments.empty()) {
    name_by_enumerator(m.pointer(m.load(call.result)), arguments[0]);
  }
  return call.result;
}

void Evaluator::resolve_virtual(Call& call) {
  Place whole = call.self.place;
  while (whole.object->derived != nullptr) whole.object = whole.object->derived;
  if (whole.object->kind != Object::Kind::record)
    m.refuse("cannot tell which function this virtual call reaches",
             "call it on an object of a known class");
  const CXXMethodDecl* overrider =
      cast<CXXMethodDecl>(call.callee)
          ->getCorrespondingMethodInClass(type_of(*whole.object)->getAsCXXRecordDecl());
  if (overrider == nullptr) return;
  call.callee = overrider;
  while (call.self.place.object->derived != nullptr &&
         type_of(*call.self.place.object)->getAsCXXRecordDecl()->getCanonicalDecl() !=
             overrider->getParent()->getCanonicalDecl()) {
    call.self.place.object = call.self.place.object->derived;
  }
}

void Evaluator::invoke_indirectly(Call call, const Datum& target) {
  if (const auto* function = std::get_if<FunctionPointer>(&target)) {
    call.callee = static_cast<const FunctionDecl*>(function->declaration);
    return invoke_converting(call);
  }
  const auto* place = std::get_if<Place>(&target);
  if (place == nullptr || place->object == nullptr) {
    m.refuse("cannot tell which function this pointer calls",
             "give the pointer its target where it is declared, or call the function by name");
  }
  m.for_each_case(*place, [&](Place plain) {
    if (plain.object->kind == Object::Kind::pointer) return invoke_indirectly(call, m.load(plain));
    const CXXRecordDecl* record = plain.object->kind == Object::Kind::record
                                      ? type_of(*plain.object)->getAsCXXRecordDecl()
                                      : nullptr;
    call.callee = record != nullptr ? call_operator_of(record, call.arguments.size()) : nullptr;
    if (call.callee == nullptr) return invoke_indirectly(call, Unset());
    call.self = {plain, type_of(*plain.object)};
    invoke_converting(call);
  });
}

// A std::function's target need not have the same signature as the call.
void Evaluator::invoke_converting(Call call) {
  const auto differ = [](QualType a, QualType b) {
    return number_type(a.getNonReferenceType()) != number_type(b.getNonReferenceType());
  };
  for (unsigned i = 0; i < call.arguments.size() && i < call.callee->getNumParams(); ++i) {
    const QualType wanted = call.callee->getParamDecl(i)->getType();
    Argument& argument = call.arguments[i];
    if (differ(wanted, argument.type))
      m.refuse("the function that this calls takes other types than the call gives",
               "give both the same signature");
    if (wanted->isReferenceType() || argument.expires) continue;
    const Place copy = layout.create(wanted, "an argument");
    copy_construct(copy, argument.place, wanted);
    argument.place = copy;
  }
  const QualType returned = call.callee->getReturnType();
  const QualType expected = cast<CallExpr>(call.expression)->getCallReturnType(context());
  if (!expected->isVoidType() &&
      (differ(returned, expected) || returned->isReferenceType() != expected->isReferenceType())) {
    m.refuse("the function that this calls returns another type than the call expects",
             "give both the same signature");
  }
  if (expected->isVoidType()) call.result = create_result(returned, "an unused result");
  invoke(call);
}

void Evaluator::construct(Place place, const CXXConstructExpr* construction) {
  if (construction->getType()->isArrayType()) {
    if (construction->getConstructor()->isTrivial() && !construction->requiresZeroInitialization())
      return;
    const QualType element = context().getBaseElementType(construction->getType());
    Value count = g.integer(1);
    for (; place.object->kind == Object::Kind::array; place = m.decay(place))
      count = g.multiply(count, place.object->length);
    return loops.for_each(count, [&](Value i) {
      if (construction->requiresZeroInitialization()) layout.zero(m.advance(place, i), element);
      invoke(
          {construction->getConstructor(), {m.advance(place, i), element}, {}, {}, construction});
    });
  }
  if (place.object->kind == Object::Kind::opaque &&
      library_of(construction->getType()) == Library::none)
    return;
  if (construction->requiresZeroInitialization()) layout.zero(place, construction->getType());
  Call call{construction->getConstructor(), {place, construction->getType()}, {}, {}, construction};
  for (const Expr* argument : construction->arguments()) call.arguments.push_back(pass(argument));
  invoke(call);
}

void Evaluator::copy_construct(Place to, Place from, QualType type) {
  const CXXRecordDecl* record = type->getAsCXXRecordDecl();
  if (record == nullptr || record->hasTrivialCopyConstructor()) return layout.copy(to, from, type);
  const auto* constructor = find_constructor(
      type, [](const CXXConstructorDecl* one) { return one->isCopyConstructor(); });
  if (constructor == nullptr)
    m.refuse(fmt::format("cannot copy a '{}'", type.getAsString()),
             "use plain structs of numbers as elements");
  invoke({constructor, {to, type}, {{from, type}}, {}, nullptr});
}

void Evaluator::value_initialize(Place place, QualType type) {
  layout.zero(place, type);
  const auto* constructor = find_constructor(
      type, [](const CXXConstructorDecl* one) { return one->getNumParams() == 0; });
  if (constructor != nullptr) invoke({constructor, {place, type}, {}, {}, nullptr});
}

// Clang gives the functions that only copy bytes no body.
bool Evaluator::run_trivial(const Call& call) {
  const auto* method = dyn_cast<CXXMethodDecl>(call.callee);
  if (method == nullptr) return false;
  if (const auto* conversion = dyn_cast<CXXConversionDecl>(method);
      conversion != nullptr && method->getParent()->isLambda()) {
    m.store(call.result, call.self.place);
    return true;
  }
  if (isa<CXXDestructorDecl>(method)) return true;
  if (!method->isTrivial()) return false;
  if (!call.arguments.empty())
    layout.copy(call.self.place, call.arguments[0].place, call.arguments[0].type);
  if (!isa<CXXConstructorDecl>(method)) m.store(call.result, call.self.place);
  return true;
}

void Evaluator::invoke(const Call& call) {
  if (call_library(*this, call) || run_trivial(call)) return;
  const FunctionDecl* definition = sources.definition_of(call.callee);
  if (definition == nullptr) refuse_bodiless(*this, call);
  run_body(call, definition, false);
}

void Evaluator::invoke_entry(const Call& call) { run_body(call, call.callee, true); }

void Evaluator::run_body(const Call& call, const FunctionDecl* definition, bool is_entry) {
  Frame frame{.context = &definition->getASTContext(),
              .function = definition,
              .caller = is_entry ? ir::LocationId() : g.location,
              .self = call.self.place,
              .result = call.result,
              .depth = frame_->depth + 1,
              .is_entry = is_entry};
  if (frame.depth > ir::limits::call_depth) {
    m.refuse(fmt::format("the recursion of '{}' has no constant bound", call.name()),
             "end it by an integer argument, or write it as a loop");
  }
  if (definition->getNumParams() != call.arguments.size()) {
    m.refuse(fmt::format("'{}' is called with {} arguments, but has {} parameters", call.name(),
                         call.arguments.size(), definition->getNumParams()),
             "declare it with a prototype, and without '...'");
  }
  // A library's calls among its own functions are of no interest in a message.
  if (frame_->function != nullptr && is_in_library(frame_->function)) frame.caller = frame_->caller;
  const auto in_frame = temporarily(frame_, &frame);
  const auto flow = temporarily(m.flow, m.going_on());
  for (unsigned i = 0; i < definition->getNumParams(); ++i) {
    const ParmVarDecl* parameter = definition->getParamDecl(i);
    const Place place = frame.variables[parameter] = call.arguments[i].place;
    if (!parameter->getType()->isReferenceType() && !parameter->getName().empty() &&
        place.object->role == Role::local) {
      place.object->name = parameter->getNameAsString();
    }
  }
  const auto* method = dyn_cast<CXXMethodDecl>(definition);
  if (method != nullptr && method->getParent()->isLambda())
    bind_captures(method->getParent(), is_entry);
  if (const auto* constructor = dyn_cast<CXXConstructorDecl>(definition))
    run_initializers(constructor);
  execute(definition->getBody());
}

// What the right-hand side's own lambda captures is outside the call, like a global.
void Evaluator::bind_captures(const CXXRecordDecl* closure, bool is_entry) {
  if (is_entry) return;
  const Place captures = frame_->self;
  auto field = closure->field_begin();
  for (const LambdaCapture& capture : closure->captures()) {
    const Place place = layout.field(captures, *field);
    const bool indirect = field->getType()->isReferenceType() ||
                          (capture.capturesThis() && field->getType()->isPointerType());
    const Place target = indirect ? m.pointer(m.load(place)) : place;
    if (capture.capturesThis()) frame_->self = target;
    if (capture.capturesVariable()) frame_->variables[capture.getCapturedVar()] = target;
    ++field;
  }
}

void Evaluator::run_initializers(const CXXConstructorDecl* constructor) {
  const Place self = frame_->self;
  for (const CXXCtorInitializer* initializer : constructor->inits()) {
    if (const FieldDecl* field = initializer->getMember()) {
      initialize_as(layout.field(self, field), field->getType(), initializer->getInit());
    } else if (initializer->isDelegatingInitializer()) {
      initialize(self, initializer->getInit());
    } else if (initializer->isBaseInitializer()) {
      const auto bases = constructor->getParent()->bases();
      const auto* base = llvm::find_if(bases, [&](const CXXBaseSpecifier& one) {
        return context().hasSameUnqualifiedType(one.getType(),
                                                QualType(initializer->getBaseClass(), 0));
      });
      initialize(m.part(self, static_cast<std::size_t>(base - bases.begin())),
                 initializer->getInit());
    } else {
      refuse_unknown(initializer->getInit());
    }
  }
}

}  // namespace plgen::frontend
