/* C: the driver, for a tapered aperture 120 wavelengths across. */
#include <complex.h>
#include <jacobi_bessel.h>
#include <math.h>
#include <stdio.h>

enum { RINGS = 32, ARCS = 43, POINTS = 11 };

int main(void)
{
    const double radius = 60, arm = 60, wavelength = 1;
    double complex field[RINGS + 1][ARCS], f[POINTS];
    double theta[POINTS], phi[POINTS] = {0};

    for (int j = 0; j <= RINGS; j++) {
        double r = 2 * arm / radius * sin((1 - (double)j / RINGS) * asin(radius / (2 * arm)));
        for (int l = 0; l < ARCS; l++)
            field[j][l] = 0.3 + 0.7 * pow(1 - r * r, 2);
    }
    for (int i = 0; i < POINTS; i++)
        theta[i] = 0.25 * i;

    /* Unsteered, with terms chosen to meet 1e-12. */
    int info = jb_transform_z('A', RINGS, ARCS, radius, arm, wavelength, 0, 0, -1, -1, 1e-12,
                              &field[0][0], ARCS, POINTS, theta, phi, f);
    if (info != 0) {
        fprintf(stderr, "jb_transform_z returned %d\n", info);
        return 1;
    }
    for (int i = 0; i < POINTS; i++)
        printf("%8.2f %23.15e %23.15e\n", theta[i], creal(f[i]), cimag(f[i]));
    return 0;
}
