// Eigen's vectors and matrices.
#include <Eigen/Dense>
#include <cmath>

namespace fixed_sizes {  // 6 continuous Body::rate
using Vector6 = Eigen::Matrix<double, 6, 1>;
struct Body {
  Eigen::Vector3d gravity{0, 0, -9.81};
  Eigen::Matrix3d inertia = Eigen::Vector3d(1, 2, 3).asDiagonal();
  Vector6 rate(double t, const Vector6& x) const {
    const Eigen::Vector3d p = x.head<3>();
    const auto v = x.tail(3);
    Eigen::Matrix<double, 3, 3, Eigen::RowMajor> turn;
    turn << std::cos(t), -std::sin(t), 0, std::sin(t), std::cos(t), p.z(), 0, 0, 1;
    Eigen::Vector3d force = gravity - turn.transpose() * v.cwiseAbs().cwiseMin(1.5) *
                                          (p + Eigen::Vector3d::Constant(3)).norm();
    force += p.cross(Eigen::Vector3d::UnitY()) * p.dot(v) / 2;
    force(1) += (turn * turn).trace() + turn.row(1).sum() + v.maxCoeff();
    Vector6 result;
    result << v, inertia.inverse() * force;
    return result;
  }
};
void adapter(double t, const double* x, double* dxdt) {
  Vector6::Map(dxdt) = Body().rate(t, Vector6(x));
}
}  // namespace fixed_sizes

namespace dynamic_sizes {  // 20 continuous chain
void chain(const Eigen::VectorXd& x, Eigen::VectorXd& dxdt, double /*t*/) {
  const Eigen::Index n = x.size();
  const Eigen::VectorXd flux = (x.tail(n - 1) - x.head(n - 1)).cwiseMax(0.0);
  Eigen::MatrixXd coupling = Eigen::MatrixXd::Identity(n, n);
  coupling(0, n - 1) = 2;
  dxdt = coupling * (x.array().square() - x.array().sin()).matrix() / x.size();
  dxdt.head(n - 1) += flux;
  dxdt.segment(1, n - 1) -= flux * x.squaredNorm();
}
void adapter(double t, const double* x, double* dxdt) {
  Eigen::VectorXd rate(20);
  chain(Eigen::VectorXd::Map(x, 20), rate, t);
  Eigen::VectorXd::Map(dxdt, 20) = rate;
}
}  // namespace dynamic_sizes

namespace maps_over_pointers {  // 2 continuous
void rhs(double /*t*/, const double* x, double* dxdt) {
  const Eigen::Map<const Eigen::Vector2d> state(x);
  const Eigen::Matrix2d mass = (Eigen::Matrix2d() << 4, x[0] / 3, x[0] / 3, 2).finished();
  Eigen::Map<Eigen::Vector2d> rate(dxdt);
  rate = mass.ldlt().solve(-state.cwiseProduct(state.cwiseAbs()));
}
}  // namespace maps_over_pointers
