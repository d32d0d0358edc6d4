// The schemes there are. control/method_selector.hpp chooses among them.
#pragma once

#include <memory>

#include "step/scheme.hpp"

namespace plgen::detail {

/// The paper's methods: any Method but `automatic`, `nonstiff` and `stiff`.
std::unique_ptr<Scheme> make_rule_scheme(Method method, Context& context);

// Those past third order. They hold each kink on its side, which makes the model smooth.

/// Only for a model that has series.
std::unique_ptr<Scheme> make_taylor_scheme(Context& context);
std::unique_ptr<Scheme> make_dormand_prince_scheme(Context& context);
/// It holds its kinks whatever it is asked to do.
std::unique_ptr<Scheme> make_eighth_order_scheme(Context& context);
/// Only under error control.
std::unique_ptr<Scheme> make_stabilized_scheme(Context& context);
std::unique_ptr<Scheme> make_radau_scheme(Context& context);
/// Only under error control.
std::unique_ptr<Scheme> make_bdf_scheme(Context& context);

/// Of a scheme that does not follow nested kinks: a cubic in each of them crosses three times at
/// the most, and one more is a margin.
inline constexpr Index crossings_for_a_kink = 4;

}  // namespace plgen::detail
