#pragma once

#include <utility>

namespace plgen::frontend {

/// Runs an action when it goes out of scope.
template <class Action>
class Finally {
 public:
  explicit Finally(Action action) : action_(std::move(action)) {}
  Finally(const Finally&) = delete;
  Finally& operator=(const Finally&) = delete;
  ~Finally() { action_(); }

 private:
  Action action_;
};

/// Gives a variable another value until the end of the scope.
template <class T>
[[nodiscard]] auto temporarily(T& variable, std::type_identity_t<T> value) {
  return Finally([&variable, old = std::exchange(variable, std::move(value))]() mutable {
    variable = std::move(old);
  });
}

}  // namespace plgen::frontend
