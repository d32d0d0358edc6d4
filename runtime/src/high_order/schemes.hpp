// The methods past third order. They hold each kink on its side, which makes the model smooth.
#pragma once

#include <memory>

#include "driver/scheme.hpp"

namespace plgen::detail {

/// Taylor series where the model has them, else Runge-Kutta.
std::unique_ptr<Scheme> make_explicit_scheme(const Context& context);
std::unique_ptr<Scheme> make_runge_kutta_scheme(const Context& context);
std::unique_ptr<Scheme> make_stiff_scheme(const Context& context);

}  // namespace plgen::detail
