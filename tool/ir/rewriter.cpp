#include "ir/rewriter.hpp"

namespace plgen::ir {

ArrayId Rewriter::operator()(ArrayId array) const {
  const auto found = arrays_.find(array);
  return found == arrays_.end() ? array : found->second;
}

LoopId Rewriter::loop(LoopId id) const {
  const auto found = loops_.find(id);
  return found == loops_.end() ? id : found->second;
}

Value Rewriter::operator()(Value value) {
  if (const auto found = values_.find(value); found != values_.end()) return found->second;
  Value result = rule_ ? rule_(value, *this) : Value();
  if (!result) result = remake(value);
  return values_[value] = result;
}

Value Rewriter::remake(Value value) {
  const Node& node = graph_[value];
  // An arm that is no longer taken is not visited, so that cutting a long chain short is cheap.
  if (node.op == Op::select) {
    const Value condition = (*this)(node.operands[0]);
    if (graph_[condition].op == Op::constant)
      return (*this)(node.operands[graph_.is_true(condition) ? 1 : 2]);
  }
  std::vector<Value> operands;
  operands.reserve(node.operands.size());
  for (const Value operand : node.operands) operands.push_back((*this)(operand));

  const bool accesses = node.op == Op::load || node.op == Op::read;
  const bool moved = (accesses && (*this)(node.array()) != node.array()) ||
                     (node.op == Op::read && loop(node.loop) != node.loop);
  if (operands == node.operands && !moved) return value;

  graph_.location = node.location;
  Value result;
  if (node.op == Op::load) {
    result = graph_.load((*this)(node.array()), operands[0]);
  } else if (node.op == Op::read) {
    result = graph_.read((*this)(node.array()), operands[0], loop(node.loop), node.level);
  } else {
    result = graph_.make(node.op, std::move(operands), node.payload);
  }
  if (!node.name.empty()) graph_.suggest_name(result, node.name);
  return result;
}

Statement Rewriter::operator()(const Statement& statement) {
  Statement copy = statement.as<Loop>() != nullptr ? Statement(Loop{}) : statement;
  const auto rewrite = [&](Value& value) { value = (*this)(value); };
  if (auto* read = copy.as<Read>()) {
    rewrite(read->value);
  } else if (auto* store = copy.as<Store>()) {
    store->array = (*this)(store->array);
    for (Value* value : {&store->guard, &store->index, &store->value}) rewrite(*value);
  } else if (const auto* old = statement.as<Loop>()) {
    const Value count = (*this)(old->count);
    copy = Loop{loop(old->id), count, (*this)(old->body)};
  } else if (auto* check = copy.as<Check>()) {
    rewrite(check->failed);
  } else if (auto* row = copy.as<Row>()) {
    rewrite(row->target);
    for (Value& operand : row->operands) rewrite(operand);
  }
  return copy;
}

Block Rewriter::operator()(const Block& block) {
  Block result;
  for (const Statement& statement : block) {
    Statement copy = (*this)(statement);
    const auto* read = copy.as<Read>();
    const auto* store = copy.as<Store>();
    const auto* check = copy.as<Check>();
    const bool idle = (read != nullptr && graph_[read->value].op != Op::read) ||
                      (store != nullptr && graph_.is_false(store->guard)) ||
                      (check != nullptr && graph_.is_false(check->failed));
    if (!idle) result.push_back(std::move(copy));
  }
  return result;
}

}  // namespace plgen::ir
