!> The entry points for FORTRAN 77, which need no module. docs/fortran.md gives their arguments.
!> Names that start with C take REAL and COMPLEX, and those with Z take their doubles.

subroutine cjbdft(rings, arcs, radius, arm, wavelength, theta0, phi0, n, e, lde, r, ldr, info)
  use jb_flat_single, only: rk, flat_ring_dft
  implicit none (type, external)
  integer, intent(in) :: rings, arcs, n, lde, ldr
  real(rk), intent(in) :: radius, arm, wavelength, theta0, phi0
  complex(rk), intent(in) :: e(lde, *)
  complex(rk), intent(inout) :: r(ldr, *)
  integer, intent(out) :: info

  info = flat_ring_dft(rings, arcs, radius, arm, wavelength, theta0, phi0, n, e, lde, r, ldr)
end subroutine cjbdft

subroutine cjbcof(rule, rings, arcs, radius, arm, wavelength, theta0, phi0, n, m, r, ldr, c, d, &
                  ldc, info)
  use jb_flat_single, only: rk, flat_coefficient_sum
  implicit none (type, external)
  character(len=1), intent(in) :: rule
  integer, intent(in) :: rings, arcs, n, m, ldr, ldc
  real(rk), intent(in) :: radius, arm, wavelength, theta0, phi0
  complex(rk), intent(in) :: r(ldr, *)
  complex(rk), intent(inout) :: c(ldc, *), d(ldc, *)
  integer, intent(out) :: info

  info = flat_coefficient_sum(iachar(rule), rings, arcs, radius, arm, wavelength, theta0, phi0, &
                              n, m, r, ldr, c, d, ldc)
end subroutine cjbcof

subroutine cjbsum(radius, wavelength, theta0, phi0, n, m, c, d, ldc, count, theta, phi, f, info)
  use jb_flat_single, only: rk, flat_series_summation
  implicit none (type, external)
  integer, intent(in) :: n, m, ldc, count
  real(rk), intent(in) :: radius, wavelength, theta0, phi0, theta(count), phi(count)
  complex(rk), intent(in) :: c(ldc, *), d(ldc, *)
  complex(rk), intent(inout) :: f(count)
  integer, intent(out) :: info

  info = flat_series_summation(radius, wavelength, theta0, phi0, n, m, c, d, ldc, count, theta, &
                               phi, f)
end subroutine cjbsum

subroutine cjbfar(rule, rings, arcs, radius, arm, wavelength, theta0, phi0, n, m, tol, e, lde, &
                  count, theta, phi, f, info)
  use jb_flat_single, only: rk, flat_transform
  implicit none (type, external)
  character(len=1), intent(in) :: rule
  integer, intent(in) :: rings, arcs, n, m, lde, count
  real(rk), intent(in) :: radius, arm, wavelength, theta0, phi0, tol, theta(count), phi(count)
  complex(rk), intent(in) :: e(lde, *)
  complex(rk), intent(inout) :: f(count)
  integer, intent(out) :: info

  info = flat_transform(iachar(rule), rings, arcs, radius, arm, wavelength, theta0, phi0, n, m, &
                        tol, e, lde, count, theta, phi, f)
end subroutine cjbfar

subroutine zjbdft(rings, arcs, radius, arm, wavelength, theta0, phi0, n, e, lde, r, ldr, info)
  use jb_flat_double, only: rk, flat_ring_dft
  implicit none (type, external)
  integer, intent(in) :: rings, arcs, n, lde, ldr
  real(rk), intent(in) :: radius, arm, wavelength, theta0, phi0
  complex(rk), intent(in) :: e(lde, *)
  complex(rk), intent(inout) :: r(ldr, *)
  integer, intent(out) :: info

  info = flat_ring_dft(rings, arcs, radius, arm, wavelength, theta0, phi0, n, e, lde, r, ldr)
end subroutine zjbdft

subroutine zjbcof(rule, rings, arcs, radius, arm, wavelength, theta0, phi0, n, m, r, ldr, c, d, &
                  ldc, info)
  use jb_flat_double, only: rk, flat_coefficient_sum
  implicit none (type, external)
  character(len=1), intent(in) :: rule
  integer, intent(in) :: rings, arcs, n, m, ldr, ldc
  real(rk), intent(in) :: radius, arm, wavelength, theta0, phi0
  complex(rk), intent(in) :: r(ldr, *)
  complex(rk), intent(inout) :: c(ldc, *), d(ldc, *)
  integer, intent(out) :: info

  info = flat_coefficient_sum(iachar(rule), rings, arcs, radius, arm, wavelength, theta0, phi0, &
                              n, m, r, ldr, c, d, ldc)
end subroutine zjbcof

subroutine zjbsum(radius, wavelength, theta0, phi0, n, m, c, d, ldc, count, theta, phi, f, info)
  use jb_flat_double, only: rk, flat_series_summation
  implicit none (type, external)
  integer, intent(in) :: n, m, ldc, count
  real(rk), intent(in) :: radius, wavelength, theta0, phi0, theta(count), phi(count)
  complex(rk), intent(in) :: c(ldc, *), d(ldc, *)
  complex(rk), intent(inout) :: f(count)
  integer, intent(out) :: info

  info = flat_series_summation(radius, wavelength, theta0, phi0, n, m, c, d, ldc, count, theta, &
                               phi, f)
end subroutine zjbsum

subroutine zjbfar(rule, rings, arcs, radius, arm, wavelength, theta0, phi0, n, m, tol, e, lde, &
                  count, theta, phi, f, info)
  use jb_flat_double, only: rk, flat_transform
  implicit none (type, external)
  character(len=1), intent(in) :: rule
  integer, intent(in) :: rings, arcs, n, m, lde, count
  real(rk), intent(in) :: radius, arm, wavelength, theta0, phi0, tol, theta(count), phi(count)
  complex(rk), intent(in) :: e(lde, *)
  complex(rk), intent(inout) :: f(count)
  integer, intent(out) :: info

  info = flat_transform(iachar(rule), rings, arcs, radius, arm, wavelength, theta0, phi0, n, m, &
                        tol, e, lde, count, theta, phi, f)
end subroutine zjbfar
