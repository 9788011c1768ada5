!> The module's stages and driver, given bad input: each must return its status, and never stop.
program statuses
  use, intrinsic :: ieee_arithmetic, only: ieee_value, ieee_quiet_nan
  use jacobi_bessel, only: wp => jb_real, jb_grid, jb_settings, jb_terms, jb_directions, &
                           jb_transform, ring_dft, coefficient_sum, series_summation, &
                           choose_terms, status_message
  implicit none (type, external)
  type(jb_grid), parameter :: grid = jb_grid(3.0_wp, 4, 8, 2.0_wp)
  type(jb_settings), parameter :: settings = jb_settings(1.0_wp)
  complex(wp) :: field(8, 0:4), f(1), r(-2:2, 0:4), c(0:1, 0:2), d(0:1, 0:2)
  type(jb_directions) :: axis, none
  type(jb_terms) :: terms
  integer, target :: cancel
  integer :: status

  field = 1
  axis = jb_directions([0.0_wp], [0.0_wp])
  call jb_transform(grid, settings, field, axis, f, status)
  call report()
  call jb_transform(jb_grid(3.0_wp, 4, 8, 1.0_wp), settings, field, axis, f, status)
  call report()
  call ring_dft(grid, jb_settings(-1.0_wp), field, r, status)
  call report()
  call ring_dft(grid, jb_settings(1.0_wp, steer_deg=[91, 0]), field, r, status)
  call report()
  call coefficient_sum(grid, jb_settings(1.0_wp, rule=7), jb_terms(2, 1), r, c, d, status)
  call report()
  call choose_terms(grid, jb_settings(1.0_wp, tol=0.0_wp), axis, terms, status)
  call report()
  call jb_transform(grid, jb_settings(1.0_wp, threads=-1), field, axis, f, status)
  call report()
  call jb_transform(grid, settings, field, axis, f, status, jb_terms(-1, 0))
  call report()
  call jb_transform(grid, settings, field, jb_directions([90.5_wp], [0.0_wp]), f, status)
  call report()
  call jb_transform(grid, settings, field(:7, :), axis, f, status)
  call report()
  field(3, 2) = ieee_value(1.0_wp, ieee_quiet_nan)
  call jb_transform(grid, settings, field, axis, f, status)
  call report()
  c = 0
  call series_summation(grid, settings, jb_terms(2, 1, reach=0.1_wp), c, c, &
                        jb_directions([30.0_wp], [0.0_wp]), f, status)
  call report()
  call jb_transform(grid, jb_settings(1.0e-9_wp), field, axis, f, status)
  call report()
  call jb_transform(grid, settings, field, none, f, status)
  call report()
  cancel = 1
  call ring_dft(grid, jb_settings(1.0_wp, cancel=cancel), field, r, status)
  call report()

contains

  subroutine report()
    print "(i0, 1x, a)", status, trim(status_message(status))
  end subroutine report
end program statuses
