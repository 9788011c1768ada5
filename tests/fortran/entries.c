/* Calls each C name on a uniform disc. Each line is a name, its status and |f|. */
#include <complex.h>
#include <stdio.h>
#include "../../fortran/flat/jacobi_bessel.h"

#define CALLS(K, REAL)                                                                            \
  {                                                                                               \
    REAL _Complex e[36], none[36] = {0}, r[27], c[14], d[14], f[3] = {0}, others[3];              \
    REAL theta = 10, phi = 0, ratio;                                                              \
    for (int i = 0; i < 36; i++) e[i] = 1;                                                        \
    printf("jb_ring_dft_" #K " %d -1\n", jb_ring_dft_##K(8, 4, 1, 0, 1, 0, 0, 1, e, 4, r, 3));    \
    int info = jb_coefficient_sum_##K('A', 8, 4, 1, 0, 1, 0, 0, 1, 6, r, 3, c, d, 7);             \
    printf("jb_coefficient_sum_" #K " %d -1\n", info);                                            \
    info = jb_series_summation_##K(1, 1, 0, 0, 1, 6, c, d, 7, 1, &theta, &phi, f);                \
    printf("jb_series_summation_" #K " %d %.9g\n", info, cabs(f[0]));                             \
    info = jb_transform_##K('A', 8, 4, 1, 0, 1, 0, 0, n, 6, 1e-7, e, 4, 1, &theta, &phi, f + 1);  \
    printf("jb_transform_" #K " %d %.9g\n", info, cabs(f[1]));                                    \
    info = jb_far_field_##K('A', 8, 4, 1, 0, 1, 0, 0, n, 6, 1e-7, 0, 0, 0, e, none, 4, 0, 1, 0,   \
                            none, none, 1, &theta, &phi, f + 2, others, others + 1, others + 2,   \
                            1, &ratio);                                                           \
    printf("jb_far_field_" #K " %d %.9g\n", info, cabs(f[2]));                                    \
  }

void call_from_c(int n) {
  CALLS(c, float)
  CALLS(z, double)
  fflush(stdout);
}
