// A smooth model, to show that knowing about kinks costs nothing where there are none.
void rhs(double /*t*/, const double* x, double* dxdt) {
  dxdt[0] = 10.0 * (x[1] - x[0]);
  dxdt[1] = x[0] * (28.0 - x[2]) - x[1];
  dxdt[2] = x[0] * x[1] - 8.0 / 3.0 * x[2];
}
