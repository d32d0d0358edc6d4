#include "cli/sheet.hpp"

#include <fmt/format.h>
#include <llvm/ADT/StringExtras.h>

#include <algorithm>
#include <cmath>

namespace plgen::cli {
namespace {

/// A slip in a number must not pass for a unit, but 1/s is one.
bool may_be_unit(const std::string& cell) {
  const std::size_t first = cell.find_first_not_of("+-.,");
  return first == std::string::npos || !llvm::isDigit(cell[first]) || cell.starts_with("1/");
}

}  // namespace

Column parameter_column(const ir::Program& program, const std::string& name) {
  const Target target = find_target(program, name);
  const ir::Parameter& parameter = parameter_of(program, target);
  if (!target.element && (parameter.resizable || !parameter.extents.empty())) {
    throw std::invalid_argument(
        fmt::format("'{0}' is an array; give each element a column, as in {0}[0]", name));
  }
  return {Column::Kind::parameter,
          parameter.element_names.contains(name) ? name : name_of(program, target), target};
}

// The header is the first row that names something of the model. Whatever is above it is a title.
bool Sheet::find_header(const ReadColumn& read_column) {
  constexpr int longest_title = 30;
  const auto is_known = [&](const std::string& cell) {
    try {
      const Column::Kind kind = read_column(io::readable(cell)).kind;
      return kind != Column::Kind::blank && kind != Column::Kind::time;
    } catch (const std::invalid_argument&) {
      return false;
    }
  };
  table_.rewind();
  for (int looked = 0; looked < longest_title && table_.next(row_); ++looked) {
    const auto known = std::ranges::count_if(row_.cells, is_known);
    // A word of a title is no column.
    if (known > 0 && (table_.separator() != ' ' || 2 * known >= std::ssize(row_.cells)))
      return true;
  }
  return false;
}

void Sheet::read_header(const ReadColumn& read_column) {
  for (std::size_t i = 0; i < row_.cells.size(); ++i) {
    try {
      columns.push_back(read_column(io::readable(row_.cells[i])));
    } catch (const UnknownName& unknown) {
      if (unknown.is_near_miss) table_.refuse(header_row_, i, unknown.what());
      columns.push_back({Column::Kind::label, row_.cells[i], {}});
      unknown_.push_back(i);
      continue;
    } catch (const std::invalid_argument& problem) {
      table_.refuse(header_row_, i, problem.what());
    }
    const Column& added = columns.back();
    const auto is_same = [&](const Column& other) {
      return other.kind == added.kind && other.target == added.target &&
             (added.holds_numbers() || other.name == added.name);
    };
    if (!added.name.empty() && std::ranges::count_if(columns, is_same) > 1)
      table_.refuse(header_row_, i, fmt::format("'{}' has two columns", added.name));
  }
}

Sheet::Sheet(io::TableReader table, const ir::Program& program, const ReadColumn& read_column,
             const char* wanted)
    : program_(program), table_(std::move(table)) {
  const char guess = table_.separator();
  const bool found = std::ranges::any_of(std::string{guess, ',', ';', '\t'}, [&](char separator) {
    table_.set_separator(separator);
    return find_header(read_column);
  });
  if (!found) {
    // The row to blame is the fullest above the numbers, and of those the first: units come later.
    const auto filled = [](const io::TableRow& row) {
      return std::ranges::count_if(row.cells,
                                   [](const std::string& cell) { return !cell.empty(); });
    };
    table_.set_separator(guess);
    table_.rewind();
    row_ = {};
    for (io::TableRow row;
         table_.next(row) && std::ranges::none_of(row.cells, io::looks_like_number);) {
      // With a single column, a title is as full as the header.
      if (filled(row) > filled(row_) || filled(row_) == 1) row_ = row;
    }
    if (row_.cells.empty())
      table_.refuse(1, std::nullopt, fmt::format("there is no header; {}", wanted));
  }
  header_row_ = row_.number;
  read_header(read_column);
  if (!found) {
    const std::string name = unknown_.empty() ? ""
                                              : fmt::format("the model has no parameter '{}'; ",
                                                            row_.cells[unknown_[0]]);
    table_.refuse(header_row_, unknown_.empty() ? std::nullopt : std::optional(unknown_[0]),
                  name + wanted);
  }
  // Under a single name, a comma can only be a decimal mark.
  if (columns.size() == 1 && (table_.separator() == ',' || table_.separator() == ' '))
    table_.set_separator(0);
}

bool Sheet::next() {
  while (table_.next(row_)) {
    if (row_.number > header_row_ && !passed_over_.contains(row_.number)) return true;
  }
  return false;
}

std::optional<double> Sheet::named_value(std::size_t column) const {
  if (columns[column].kind != Column::Kind::parameter) return std::nullopt;
  return value_named(parameter_of(program_, columns[column].target), row_.cell(column));
}

bool Sheet::has_text_for_numbers(bool everywhere) const {
  bool any = false;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const std::string cell = io::readable(row_.cell(i));
    if (!columns[i].holds_numbers() || cell.empty()) continue;
    const bool is_text = !io::looks_like_number(cell) && !named_value(i) && may_be_unit(cell);
    if (everywhere && !is_text) return false;
    any = any || is_text;
  }
  return any;
}

bool Sheet::says_total() const {
  return std::ranges::any_of(row_.cells, [](const std::string& cell) {
    if (cell.empty() || !llvm::isAlpha(cell[0])) return false;
    const std::string word = llvm::StringRef(cell).rtrim(": ").lower();
    return word.ends_with("total") || word.starts_with("total ") ||
           llvm::is_contained(std::initializer_list<std::string_view>{"totals", "sum", "summe",
                                                                      "gesamt", "average", "mean"},
                              word);
  });
}

void Sheet::survey(const char* fate) {
  for (const std::size_t i : unknown_) {
    if (columns[i].kind == Column::Kind::label)
      table_.note(header_row_, fmt::format("the model has nothing like '{}', so that column is {}",
                                           io::readable(columns[i].name), fate));
  }
  table_.rewind();
  for (bool is_first = true; next(); is_first = false) {
    if (is_first && !says_total() && has_text_for_numbers(true)) {
      table_.note(row_.number, "this is taken for a row of units, and is passed over");
      passed_over_.insert(row_.number);
      continue;
    }
    if (says_total()) {
      const bool is_data = !has_text_for_numbers(false);
      table_.warn(row_.number,
                  fmt::format("this looks like a row of totals, {}",
                              is_data ? "but is read as any other" : "and is passed over"));
      (is_data ? warned_ : passed_over_).insert(row_.number);
      if (!is_data) continue;
    }
    for (std::size_t i = 0; i < std::max(row_.cells.size(), columns.size()); ++i) {
      const bool has_name = i < columns.size() && columns[i].kind != Column::Kind::blank;
      if (!has_name && !row_.cell(i).empty())
        table_.refuse(row_.number, i,
                      fmt::format("'{}' is in a column that has no name", row_.cell(i)));
      if (has_name && columns[i].holds_numbers()) table_.survey(row_.cell(i));
    }
  }
  table_.rewind();
}

void Sheet::add_up(const std::vector<double>& values) {
  sums_.resize(values.size());
  // A spreadsheet shows its sums rounded.
  constexpr double shown_digits = 1e-4;
  constexpr long fewest_summed = 3;
  bool is_sum = rows_summed_++ >= fewest_summed && !warned_.contains(row_.number);
  bool is_zero = true;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (columns[i].kind == Column::Kind::time) continue;
    is_sum = is_sum && std::fabs(values[i] - sums_[i]) <= shown_digits * std::fabs(sums_[i]);
    is_zero = is_zero && values[i] == 0;
    sums_[i] += values[i];
  }
  row_of_sums_ = is_sum && !is_zero ? row_.number : 0;
}

void Sheet::warn_of_sums() const {
  if (row_of_sums_ > 0)
    table_.warn(row_of_sums_,
                "this looks like a row of totals, as it is the sum of those above, but is read as "
                "any other");
}

double Sheet::value(std::size_t column) const {
  if (const auto named = named_value(column)) return *named;
  const double value = table_.number(row_, column);
  try {
    if (columns[column].kind == Column::Kind::parameter)
      check_value(program_, columns[column].target, value);
  } catch (const std::invalid_argument& problem) {
    table_.refuse(row_.number, column, problem.what());
  }
  return value;
}

}  // namespace plgen::cli
