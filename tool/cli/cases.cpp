#include "cli/cases.hpp"

#include <fmt/format.h>
#include <llvm/ADT/StringRef.h>

#include <algorithm>
#include <utility>

#include "io/numbers.hpp"

namespace plgen::cli {
namespace {

std::string name_of(const ir::Program& program, const Target& target) {
  const ir::Parameter& parameter = program.parameters[static_cast<std::size_t>(target.parameter)];
  std::string indices;
  Index rest = target.element.value_or(0);
  for (auto extent = parameter.extents.rbegin(); extent != parameter.extents.rend(); ++extent) {
    indices.insert(0, fmt::format("[{}]", rest % *extent));
    rest /= *extent;
  }
  if (parameter.resizable) indices = fmt::format("[{}]", rest);
  return program.graph[parameter.array].name + indices;
}

}  // namespace

std::string text_cell(std::string text) {
  if (!text.empty() && std::string_view("=+-@\t\r").find(text[0]) != std::string_view::npos)
    text.insert(0, "'");
  // A spreadsheet may split at a semicolon or a tab, and find a formula after it.
  if (text.find_first_of(",;\t\"\n") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char c : text) quoted += c == '"' ? std::string(2, c) : std::string(1, c);
  return quoted + "\"";
}

Column Cases::read_column(const std::string& cell) const {
  std::string name = cell;
  std::erase(name, ' ');
  if (name.empty()) return {};
  if (llvm::StringRef(name).equals_insensitive("label")) return {Column::Kind::label, "label", {}};
  const auto [array, subscript] = llvm::StringRef(name).split('[');
  const bool is_parameter =
      std::ranges::any_of(program_.parameters, [&, array = array](const ir::Parameter& parameter) {
        return program_.graph[parameter.array].name == array &&
               (parameter.resizable || !parameter.extents.empty());
      });
  Index index = 0;
  const bool is_start = !is_parameter && (array.equals_insensitive("x") ||
                                          array == program_.graph[program_.state].name);
  if (is_start && subscript.ends_with("]") && !subscript.drop_back().getAsInteger(10, index) &&
      index >= 0) {
    return {Column::Kind::start, fmt::format("x[{}]", index), {0, index}};
  }
  const Target target = find_target(program_, name);
  const ir::Parameter& parameter = program_.parameters[static_cast<std::size_t>(target.parameter)];
  if (!target.element && (parameter.resizable || !parameter.extents.empty())) {
    throw std::invalid_argument(
        fmt::format("'{0}' is an array; give each element a column, as in {0}[0]", name));
  }
  return {Column::Kind::parameter, name_of(program_, target), target};
}

// The header is the first row that names something of the model. Whatever is above it is a title.
bool Cases::find_header() {
  constexpr int longest_title = 30;
  const auto is_known = [&](const std::string& cell) {
    try {
      return read_column(cell).kind != Column::Kind::blank;
    } catch (const std::invalid_argument&) {
      return false;
    }
  };
  table_.rewind();
  for (int looked = 0; looked < longest_title && table_.next(row_); ++looked) {
    const auto known = std::ranges::count_if(row_.cells, is_known);
    // A word of a title is no column.
    if (known > 0 && (table_.separator() != ' ' || 2 * known > std::ssize(row_.cells))) return true;
  }
  return false;
}

void Cases::read_header() {
  const char guess = table_.separator();
  const bool found = std::ranges::any_of(std::string{guess, ',', ';', '\t'}, [&](char separator) {
    table_.set_separator(separator);
    return find_header();
  });
  if (!found) {
    // The row to blame is the last one above the numbers.
    table_.set_separator(guess);
    table_.rewind();
    row_ = {};
    for (io::TableRow row;
         table_.next(row) && std::ranges::none_of(row.cells, io::looks_like_number);)
      row_ = row;
    if (row_.cells.empty())
      table_.refuse(1, std::nullopt,
                    "there is no header; name each column after a parameter, x[i] or label");
  }
  header_row_ = row_.number;
  for (std::size_t i = 0; i < row_.cells.size(); ++i) {
    try {
      columns_.push_back(read_column(row_.cells[i]));
    } catch (const std::invalid_argument& problem) {
      table_.refuse(header_row_, i, problem.what());
    }
    const std::string& name = columns_.back().name;
    if (!name.empty() && std::ranges::count(columns_, name, &Column::name) > 1)
      table_.refuse(header_row_, i, fmt::format("'{}' has two columns", name));
  }
  // Under a single name, a comma can only be a decimal mark.
  if (columns_.size() == 1 && (table_.separator() == ',' || table_.separator() == ' '))
    table_.set_separator(0);
}

bool Cases::next_row() {
  while (table_.next(row_)) {
    if (row_.number > header_row_) return true;
  }
  return false;
}

Cases::Cases(io::TableReader table, const ir::Program& program)
    : program_(program), table_(std::move(table)) {
  read_header();
  for (table_.rewind(); next_row(); ++count_) {
    for (std::size_t i = 0; i < std::min(row_.cells.size(), columns_.size()); ++i) {
      if (columns_[i].kind != Column::Kind::label) table_.survey(row_.cells[i]);
    }
  }
  table_.rewind();
  for (Case checked; next(checked);) {
  }
  table_.rewind();
}

bool Cases::next(Case& found) {
  if (!std::exchange(repeats_, false) && !next_row()) return false;
  found.cells.clear();
  found.values.assign(columns_.size(), 0);
  for (std::size_t i = 0; i < std::max(columns_.size(), row_.cells.size()); ++i) {
    const std::string cell = i < row_.cells.size() ? row_.cells[i] : "";
    if (i >= columns_.size() || columns_[i].kind == Column::Kind::blank) {
      if (!cell.empty())
        table_.refuse(row_.number, i, fmt::format("'{}' is in a column that has no name", cell));
    } else if (columns_[i].kind == Column::Kind::label) {
      found.cells += text_cell(cell) + ",";
    } else {
      found.values[i] = read_value(i);
      io::append_number(found.cells, found.values[i]);
      found.cells += ',';
    }
  }
  return true;
}

double Cases::read_value(std::size_t column) const {
  const llvm::StringRef cell =
      column < row_.cells.size() ? llvm::StringRef(row_.cells[column]) : "";
  const bool is_parameter = columns_[column].kind == Column::Kind::parameter;
  if (is_parameter && (cell.equals_insensitive("true") || cell.equals_insensitive("false")))
    return cell.size() == 4 ? 1 : 0;
  const double value = table_.number(row_, column);
  try {
    if (is_parameter) check_value(program_, columns_[column].target, value);
  } catch (const std::invalid_argument& problem) {
    table_.refuse(row_.number, column, problem.what());
  }
  return value;
}

}  // namespace plgen::cli
