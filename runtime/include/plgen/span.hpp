#pragma once

#include <cstddef>
#include <initializer_list>
#include <type_traits>
#include <utility>

namespace plgen {

using Index = std::ptrdiff_t;

/// A read-only view of contiguous values. It converts from a braced list and from anything with
/// data() and size(): std::array, std::vector, an Eigen vector.
template <class T>
class Span {
 public:
  constexpr Span() = default;
  constexpr Span(const T* data, Index size) : data_(data), size_(size) {}
  /// A braced list lives to the end of the call that it is written in, and no longer.
  constexpr Span(std::initializer_list<T> values)
      : Span(values.begin(), static_cast<Index>(values.size())) {}
  template <class Container, class = std::enable_if_t<std::is_convertible_v<
                                 decltype(std::declval<const Container&>().data()), const T*>>>
  constexpr Span(const Container& values)
      : Span(values.data(), static_cast<Index>(values.size())) {}

  constexpr const T* data() const { return data_; }
  constexpr Index size() const { return size_; }
  constexpr bool empty() const { return size_ == 0; }
  constexpr const T* begin() const { return data_; }
  constexpr const T* end() const { return data_ + size_; }
  constexpr const T& operator[](Index i) const { return data_[i]; }

 private:
  const T* data_ = nullptr;
  Index size_ = 0;
};

}  // namespace plgen
