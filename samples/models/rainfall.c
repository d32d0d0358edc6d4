/* A catchment as two buckets, in GSL's style, with the rain interpolated in a table. The stores
 * are in mm, and time is in days.
 *
 *   plgen run rainfall.c --x0 60,5 --t1 12 --set capacity=100 --set evaporation=3 \
 *       --set percolation=0.04 --set recession=0.6
 */
#include <math.h>

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define READINGS 8

enum { SOIL, RIVER };

struct catchment {
  double capacity, evaporation, percolation, recession;
};

static const double days[READINGS] = {0, 1, 1.5, 3, 4, 7, 8.5, 10};
static const double gauge[READINGS] = {0, 4, 42, 18, 0, 0, 25, 0};

static double rain(double t) {
  int i = 1;
  if (t <= days[0]) return gauge[0];
  if (t >= days[READINGS - 1]) return gauge[READINGS - 1];
  while (i < READINGS - 1 && t > days[i]) i++;
  return gauge[i - 1] + (gauge[i] - gauge[i - 1]) * (t - days[i - 1]) / (days[i] - days[i - 1]);
}

int buckets(double t, const double y[], double f[], void* params) {
  const struct catchment* p = params;
  const double wetness = y[SOIL] / p->capacity;
  const double overflow = 3 * fmax(y[SOIL] - p->capacity, 0);
  const double drained = p->percolation * y[SOIL];
  f[SOIL] = rain(t) - p->evaporation * MIN(wetness / 0.7, 1) - drained - overflow;
  f[RIVER] = overflow + drained - p->recession * y[RIVER];
  return 0;
}
