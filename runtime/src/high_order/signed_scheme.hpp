// What the Runge-Kutta and the stiff method share: how they meet kinks.
//
// While kinks are few, a step holds each on its side, and is cut at the first that crosses on its
// continuous output. When they are many that would cost a step for each, so steps go over them.
#pragma once

#include <optional>

#include "driver/events.hpp"
#include "driver/scheme.hpp"
#include "high_order/kink_noise.hpp"

namespace plgen::detail {

class SignedScheme : public Scheme, private Sides {
 public:
  explicit SignedScheme(const Context& context);

  void accept(const Point& from, double& h, Point& to) override;
  Span<Crossing> crossings(const Segment& /*segment*/) override { return crossings_; }
  const Interpolant& interpolant(const Segment& segment) override;
  Index crossing_capacity() const override { return 4 * kinks_; }

 protected:
  /// Whether kinks are few enough to stop at.
  bool stops() const { return density_ < 1 && kinks_ > 0; }
  /// The continuous output of the last attempt.
  virtual void interpolate(const Segment& segment, bool went_over_kinks, Interpolant& result) = 0;
  /// `will_stop` says whether it holds the signs and is to be cut.
  void begin_attempt(bool will_stop, Accuracy accuracy);
  /// The kinks that the last attempt went over.
  virtual void list_crossings(const Point& from, const Point& to, Vector<Crossing>& crossings);

  System& system_;
  const Scales& scales_;
  Index n_, kinks_;
  Interpolant interpolant_;

 private:
  void evaluate(Point& point) override { system_.evaluate_signed(point, signs_); }
  Index count() const override { return kinks_; }
  void measure(const Point& point, double* margins) const override;

  bool cut_at_kink(const Point& from, double& h, Point& to);
  const double* find_slack(const Segment& segment);

  double density_ = 0;  // Crossings for each step, lately.
  bool will_stop_ = false;
  bool is_controlled_ = false;
  bool has_interpolant_ = false;
  const double* signs_ = nullptr;
  const double* slack_ = nullptr;  // How far each kink may stray over zero; null for not at all.
  Vector<Crossing> crossings_;
  std::optional<EventFinder> finder_;
  std::optional<KinkNoise> noise_;
  Point live_;
};

}  // namespace plgen::detail
