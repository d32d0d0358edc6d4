// Jumps as events. Each is held on its side for a whole step, so every scheme sees a continuous
// model; the step is then cut where the first one would have changed sides.
#pragma once

#include "driver/events.hpp"

namespace plgen::detail {

class Jumps final : public Sides {
 public:
  explicit Jumps(System& system);

  /// Puts each jump on the side that `point` is on, and evaluates the point with that.
  void settle(Point& point);

  /// Cuts `to` and the interpolant back to the first event, if there is one, and sets the part
  /// kept.
  bool cut(const Point& from, double h, Point& to, Interpolant& interpolant, double& kept);
  /// Changes sides at such an event, and lists the jumps that do.
  void cross(const Point& from, Point& to, Vector<Kink>& crossed);
  /// The switch that the trajectory slides along, or -1.
  Index sliding() const { return sliding_; }
  bool has_left(const Point& point) const;

  void evaluate(Point& point) override { system_.evaluate(point); }
  Index count() const override { return kinds_.size(); }
  void measure(const Point& point, double* margins) const override {
    for (Index k = 0; k < count(); ++k) margins[k] = margin(point, k);
  }

 private:
  double margin(const Point& point, Index k) const;
  double value(const Point& point, Index k) const { return point.z[first_ + k]; }

  System& system_;
  Index first_;
  Vector<SwitchKind> kinds_;
  Vector<double> modes_, modes_before_;
  Vector<double> entry_margins_;  // Just after each one's last crossing,
  Vector<int> directions_;        // and which way that went.
  Vector<int> returns_;           // How often in a row each has come straight back.
  int instants_ = 0;              // Events in a row that took no time.
  Index sliding_ = -1;
  EventFinder finder_;
  Point middle_;
};

}  // namespace plgen::detail
