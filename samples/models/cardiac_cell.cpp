// The two-current heart cell of Mitchell and Schaeffer (2003), paced by a pulse. The rate of its
// gate really jumps where the voltage passes a threshold. Time is in ms.
//
//   plgen run cardiac_cell.cpp --x0 0,1 --t1 1000 --plot cell.svg
#include <cmath>

double tau_in = 0.3, tau_out = 6, tau_open = 120, tau_close = 150;
double threshold = 0.13;
double pacing = 450;

static double stimulus(double t) {
  const double phase = std::fmod(t, pacing);
  return phase >= 10 && phase < 11 ? 0.2 : 0;
}

void rhs(double t, const double* state, double* rate) {
  const double voltage = state[0];
  const double gate = state[1];
  rate[0] = gate * voltage * voltage * (1 - voltage) / tau_in - voltage / tau_out + stimulus(t);
  if (voltage < threshold) {
    rate[1] = (1 - gate) / tau_open;
  } else {
    rate[1] = -gate / tau_close;
  }
}
