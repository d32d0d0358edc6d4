#include "frontend/machine/inputs.hpp"

#include <algorithm>

#include "frontend/machine/searches.hpp"
#include "plgen/detail/contract/breakpoints.hpp"

namespace plgen::frontend {
using ir::Op;
using ir::Type;

ir::ArrayId Inputs::add_field(const std::string& name, Type type) {
  std::string field = name;
  while (
      std::ranges::any_of(fields_, [&](const ir::Parameter& one) { return one.path[1] == field; }))
    field += "_";
  const ir::ArrayId array = g_.add_array({.name = field,
                                          .type = type,
                                          .storage = ir::Storage::parameter,
                                          .level = ir::Level::parameter});
  const bool is_readings = type == Type::real;
  if (is_readings) g_[array].length = g_.length(array);
  fields_.push_back(
      {.path = {"", field},
       .array = array,
       .cpp_type = is_readings ? "double" : "bool",
       .resizable = is_readings,
       .defaults = is_readings ? std::vector<Value>() : std::vector{g_.boolean(false)},
       .is_measured = true,
       .is_readings = is_readings});
  return array;
}

/// The last one whose time has come. Of a repeated time that is the second.
Value Inputs::find_row() {
  const ir::ArrayId times = m_.program.input_times;
  const ir::SearchArguments& arguments = search_arguments(m_.program);
  const Value last = g_.offset(g_.length(times), -1);
  const Value at = g_.load(arguments.at, g_.integer(0));
  const auto time_in = [&](Value row) {
    return g_.load(times, g_.max(g_.min(row, last), g_.integer(0)));
  };
  const Value earlier = time_in(at);
  const Value later = time_in(g_.offset(at, 1));
  const Value goes_on = g_.both(g_.less(at, last), g_.less_equal(later, arguments.key));
  const Value is_outside =
      g_.either(g_.less(arguments.key, earlier), g_.less(later, arguments.key));
  const Value ending =
      g_.select(goes_on, g_.integer(detail::goes_on),
                g_.select(is_outside, g_.integer(detail::first_fault), g_.integer(detail::leaves)));
  const Value row = Searches::look_up(
      m_, {{g_.integer(0)}, {g_.select(goes_on, g_.offset(at, 1), at)}, ending, {earlier, later}},
      {}, m_.program.time);
  m_.check(
      g_.equal(Searches::column_of(g_, row, ir::ending_column), g_.integer(detail::first_fault)),
      "the time is outside those of the inputs");
  return Searches::column_of(g_, row, ir::first_variable_column);
}

void Inputs::check_columns() {
  const ir::ArrayId times = m_.program.input_times;
  const Value rows = g_.length(times);
  m_.check(g_.equal(rows, g_.integer(0)), "the inputs have no times");
  for (const Column& column : columns_) {
    m_.check(g_.logical_not(g_.equal(g_.length(column.readings), rows)),
             fmt::format("the input '{}' is not as long as its times", g_[column.readings].name));
  }
  LoopRunner(m_).for_each(rows, [&](Value i) {
    const Value before = g_.load(times, g_.max(g_.offset(i, -1), g_.integer(0)));
    m_.check(g_.less(g_.load(times, i), before), "the times of the inputs go back");
    for (const Column& column : columns_) {
      const Value value = g_.load(column.readings, i);
      m_.check(g_.logical_not(g_.equal(value, value)),
               fmt::format("the input '{}' has a NaN", g_[column.readings].name));
    }
  });
}

Inputs::Inputs(Machine& machine, Parameters& parameters)
    : m_(machine), g_(machine.g), parameters_(parameters) {
  if (parameters.inputs.empty()) return;
  ir::Program& program = m_.program;
  program.input_times = add_field("times", Type::real);
  program.input_hold = add_field("hold", Type::boolean);
  for (const InputRequest& input : parameters.inputs)
    columns_.push_back({add_field(input.field, Type::real), {}, {}});
  check_columns();

  const Value row = find_row();
  const Value next = g_.min(g_.offset(row, 1), g_.offset(g_.length(program.input_times), -1));
  const Value from = g_.load(program.input_times, row);
  const Value is_flat = g_.either(g_.load(program.input_hold, g_.integer(0)), g_.equal(next, row));
  const Value duration = g_.subtract(g_.load(program.input_times, next), from);
  for (Column& column : columns_) {
    column.held = g_.load(column.readings, row);
    const Value slope =
        g_.divide(g_.subtract(g_.load(column.readings, next), column.held), duration);
    // Before the first row, and between two of one time, the search has failed anyway.
    column.interpolated = g_.add(column.held, g_.multiply(g_.select(is_flat, g_.real(0), slope),
                                                          g_.subtract(program.time, from)));
  }
  m_.follow_input = [this](Object* object, Value index, Value field) {
    return follow(object, index, field);
  };
}

Value Inputs::follow(Object* object, Value index, Value field) {
  for (std::size_t k = 0; k < columns_.size(); ++k) {
    const InputRequest& input = parameters_.inputs[k];
    if (input.parameter != g_[object->source].name) continue;
    std::vector<ir::Input>& inputs = m_.program.inputs;
    if (std::ranges::count(inputs, columns_[k].readings, &ir::Input::readings) == 0)
      inputs.push_back({object->source, input.element, columns_[k].readings});
    // An integer or a flag has nothing between its values.
    Value value = columns_[k].interpolated;
    if (g_[field].type != Type::real) value = g_.make(Op::to_integer, {columns_[k].held});
    if (g_[field].type == Type::boolean) value = g_.less(g_.integer(0), value);
    const Value is_element = g_.equal(index, g_.integer(input.element));
    // Where the index is not known, the field of this element is loaded, and needs no value.
    if (g_[field].op == Op::load && g_[field].type == Type::real && !g_.as_integer(index))
      field = g_.make(Op::given_or, {field, g_.real(std::numeric_limits<double>::quiet_NaN())});
    field = g_.select(is_element, value, field);
  }
  return field;
}

void Inputs::add_fields() {
  for (const ir::Input& input : m_.program.inputs) {
    const Object* object = parameters_.behind(input.parameter);
    if (!object->first_write || !object->written_at.contains(g_.integer(input.element))) continue;
    throw Refusal(object->first_write,
                  fmt::format("'{}' is an input, but it is also set here", object->name),
                  "give the data to a parameter that the model only reads");
  }
  for (ir::Parameter& field : fields_) {
    field.path[0] = parameters_.unclaimed("inputs");
    g_[field.array].name = field.path[0] + "." + field.path[1];
    m_.program.parameters.push_back(field);
  }
}

}  // namespace plgen::frontend
