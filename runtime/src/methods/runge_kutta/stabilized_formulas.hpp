// Explicit Runge-Kutta formulas of order 4 whose interval of stability grows with the square of
// their stages, by the construction of ROCK4 (Abdulle, 2002).
//
// A formula of s stages has the stability function R = w P. Its first s - 4 stages make P by
//
//   d_j = kappa_j d_(j-1) + mu_j h F(g_(j-1)),   g_j = g_(j-1) + d_j,   g_0 = x0,
//
// and four more make the quartic w. The P_j are orthogonal on [-length, 0] for Chebyshev's weight
// times w^2, so that R nearly equioscillates there. The length is the greatest with |R| <= 0.85
// past z = -1. The ten coefficients of the finish meet the eight conditions for order 4, and keep
// themselves and the terms of order 5 small by least squares. All nodes lie within the step.
#pragma once

#include <array>
#include <cstddef>

namespace plgen::detail::stabilized {

inline constexpr std::size_t finishing_stages = 4;
inline constexpr std::size_t most_stages = 30;

/// A solution of order 3 has these weights for the rates at the two ends. They are about as large
/// as those rates' weights in the Hermite cubic, so its difference from the step also shows what a
/// stiff component does to the continuous output.
inline constexpr double embedded_start = 0.15;
inline constexpr double embedded_end = -0.1;

struct Finish {
  std::size_t stages;  ///< Of the whole formula.
  double length;
  std::array<double, 6> a;  ///< By rows.
  std::array<double, finishing_stages> b;
  std::array<double, finishing_stages> embedded;  ///< Its other weights, for a step from x0.
};

inline constexpr std::array<Finish, 8> finishes = {{
    {6,
     9.6,
     {-0.1559575256477749, 1.0996178155973233, -0.690507204205999, 0.10557827483948307,
      0.011086001840121281, 0.48046836521830144},
     {0.4946351154547886, -0.23258476179956442, 0.16140382273676201, 0.33271497386531373},
     {0.18316138450697525, 0.03264078608922871, 0.345503239138849, 0.38869459026494707}},
    {8,
     19.3,
     {-0.15959392618327314, 0.930375375198925, -0.5562988697366892, 0.07177914769976804,
      0.02540978840141697, 0.4628963919673607},
     {0.4259427380379579, -0.1834044486034514, 0.1481363877233725, 0.3202631454526497},
     {0.03706354889047841, 0.1383692484818886, 0.4642247688935618, 0.31034243373407117}},
    {10,
     31.7,
     {-0.15137037451474264, 0.8780224992518124, -0.5221424236651363, 0.05133302713789111,
      0.033917568163214264, 0.4590084303800129},
     {0.4097193916647314, -0.1741672459423113, 0.13708729116409235, 0.3204403502394768},
     {-0.12541659947144973, 0.24143239030923833, 0.5782595345534218, 0.25572467460878956}},
    {12,
     46.9,
     {-0.14307438641390893, 0.8577625119234898, -0.5127605146761222, 0.03466562748093352,
      0.04179868900419882, 0.45962879495360137},
     {0.4065374889323885, -0.1740335546824592, 0.12920570843541782, 0.3228518124905294},
     {-0.2867952934921913, 0.34227864375136924, 0.6815571995068679, 0.21295945023395413}},
    {15,
     75.0,
     {-0.1336075680664576, 0.8480245114982253, -0.5125901968317635, 0.015441191915723478,
      0.0518693223935488, 0.4624435017302733},
     {0.40885521217130777, -0.17814731535970907, 0.12118710810169181, 0.32668299009949875},
     {-0.5015920431878901, 0.4782056696883152, 0.8085353548023427, 0.16485101869723218}},
    {19,
     122.0,
     {-0.1263651371906342, 0.842621386638543, -0.5144702673715138, -0.00019164910317075661,
      0.06009806172472798, 0.46505009154936466},
     {0.4128008636429304, -0.1831009927559292, 0.11455307922444462, 0.3299615053396888},
     {-0.7141871785517101, 0.6150275093205778, 0.9275225070490366, 0.12163716218209566}},
    {24,
     196.4,
     {-0.12119895384464098, 0.8417688556554599, -0.5182807333120352, -0.011470052046685908,
      0.06637094229834548, 0.467083084795464},
     {0.4173115228889769, -0.18788663757020418, 0.10962009025902247, 0.33273792463429214},
     {-0.8919677388075041, 0.7313591031949143, 1.022118065348778, 0.08849057026381169}},
    {30,
     308.5,
     {-0.11786586598353174, 0.8418686468895675, -0.5213473912167423, -0.019278155054027503,
      0.07082429768348396, 0.4685819034269602},
     {0.4208051501029953, -0.19145821692705048, 0.106358603723333, 0.3346112075600612},
     {-1.0227064763131537, 0.8178567252646111, 1.08949923834532, 0.06535051270322266}},
}};

struct Formula : Finish {
  std::array<double, most_stages> mu{}, kappa{};
  std::array<double, most_stages> nodes{};  ///< Of all stages.
  /// w(-length), by which the finish magnifies rounding in the stiffest direction.
  double magnification = 0;

  constexpr std::size_t recurring_stages() const { return stages - finishing_stages; }
};

/// A polynomial in z, by its values at the Chebyshev points of [-length, 0]. Gauss's rule on those
/// is exact for each product below.
using Samples = std::array<double, most_stages + 2>;

constexpr Samples chebyshev_points(double length) {
  constexpr double pi = 3.141592653589793;
  Samples z{};
  for (std::size_t k = 0; k < z.size(); ++k) {
    const double angle = pi * static_cast<double>(2 * k + 1) / (4.0 * z.size());
    // The library's sine is no constant expression.
    double sinc = 1;
    for (int power = 24; power > 0; power -= 2)
      sinc = 1 - sinc * angle * angle / (power * (power + 1));
    z[k] = -length * (angle * sinc) * (angle * sinc);
  }
  return z;
}

constexpr double inner_product(const Samples& u, const Samples& v) {
  double sum = 0;
  for (std::size_t k = 0; k < u.size(); ++k) sum += u[k] * v[k];
  return sum;
}

/// Finds the recurrence by the procedure of Stieltjes (Gautschi, 2004, section 2.2.3), on w P_j.
constexpr Formula complete(const Finish& finish) {
  Formula formula{finish};
  const auto& a = finish.a;
  const auto& b = finish.b;
  const std::array<double, finishing_stages> c = {0, a[0], a[1] + a[2], a[3] + a[4] + a[5]};
  const std::array<double, 5> w_from_the_top = {
      b[3] * a[5] * a[2] * a[0], b[2] * a[2] * c[1] + b[3] * (a[4] * c[1] + a[5] * c[2]),
      b[1] * c[1] + b[2] * c[2] + b[3] * c[3], b[0] + b[1] + b[2] + b[3], 1};
  const Samples z = chebyshev_points(finish.length);
  Samples last{};
  for (const double coefficient : w_from_the_top) {
    for (std::size_t k = 0; k < z.size(); ++k) last[k] = last[k] * z[k] + coefficient;
    formula.magnification = coefficient - finish.length * formula.magnification;
  }

  Samples before{};
  double advance = 0;
  const std::size_t count = formula.recurring_stages();
  for (std::size_t j = 0; j < count; ++j) {
    Samples raised{};
    for (std::size_t k = 0; k < z.size(); ++k) raised[k] = z[k] * last[k];
    const double back = j > 0 ? inner_product(raised, before) / inner_product(before, before) : 0.0;
    const double mu = -1 / (inner_product(raised, last) / inner_product(last, last) + back);
    const double kappa = mu * back;
    for (std::size_t k = 0; k < last.size(); ++k) {
      const double next = last[k] + kappa * (last[k] - before[k]) + mu * raised[k];
      before[k] = last[k];
      last[k] = next;
    }
    formula.mu[j] = mu;
    formula.kappa[j] = kappa;
    advance = kappa * advance + mu;
    formula.nodes[j + 1] = formula.nodes[j] + advance;
  }
  for (std::size_t k = 1; k < c.size(); ++k) formula.nodes[count + k] = formula.nodes[count] + c[k];
  return formula;
}

/// From the fewest stages to the most.
inline constexpr std::array<Formula, finishes.size()> formulas = [] {
  std::array<Formula, finishes.size()> all{};
  for (std::size_t k = 0; k < all.size(); ++k) all[k] = complete(finishes[k]);
  return all;
}();

}  // namespace plgen::detail::stabilized
