#include "driver/scheme.hpp"

#include "high_order/schemes.hpp"
#include "implicit/schemes.hpp"

namespace plgen::detail {

std::unique_ptr<Scheme> make_scheme(Method method, const Context& context) {
  switch (method) {
    case Method::richardson:
      return make_richardson_scheme(context, make_generalized_rule(context.system));
    case Method::classical_richardson:
      return make_richardson_scheme(context, make_classical_rule(context.system));
    case Method::composition:
      return make_composition_scheme(context);
    case Method::nonstiff:
      return make_explicit_scheme(context);
    case Method::stiff:
      return make_stiff_scheme(context);
    default:
      return make_plain_scheme(method, context);
  }
}

}  // namespace plgen::detail
