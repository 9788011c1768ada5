!> Calls every entry point on a uniform disc, twice with terms and a probe, and twice with neither.
!> Each line is a name, its status and |f|. entries.f90.in and entries.c have the flat names.
program entries
  use, intrinsic :: iso_c_binding, only: c_int
  use, intrinsic :: iso_fortran_env, only: output_unit
  implicit none (type, external)
  ! allow(external-procedure)
  external :: call_c, call_z, call_c_64, call_z_64
  interface
    subroutine call_from_c(n) bind(c)
      import :: c_int
      implicit none (type, external)
      integer(c_int), value :: n
    end subroutine call_from_c
  end interface
  integer :: round, n, probe_thetas

  do round = 1, 4
    n = merge(1, -1, mod(round, 2) == 0)
    probe_thetas = merge(31, 0, n > 0)
    call call_c(n, probe_thetas)
    call call_z(n, probe_thetas)
    call call_c_64(n, probe_thetas)
    call call_z_64(n, probe_thetas)
    call call_module()
    flush (output_unit)
    call call_from_c(int(n, c_int))
  end do

contains

  subroutine call_module()
    use jacobi_bessel, only: wp => jb_real, jb_grid, jb_settings, jb_directions, jb_terms, &
                             jb_transform, ring_dft, coefficient_sum, series_summation, &
                             choose_terms, grid_positions, status_message, jb_far_field, jb_ludwig3
    type(jb_grid) :: grid
    type(jb_settings) :: settings
    type(jb_directions) :: directions
    type(jb_terms) :: terms
    complex(wp) :: e(4, 0:8), r(-1:1, 0:8), c(0:6, 0:1), d(0:6, 0:1)
    complex(wp) :: f(1), e_phi(1), co(1), cross(1)
    real(wp) :: x(4, 0:8), y(4, 0:8)
    integer :: status

    grid = jb_grid(1.0_wp, 8, 4)
    settings = jb_settings(1.0_wp)
    directions = jb_directions([10.0_wp], [0.0_wp])
    e = 1
    f = 0
    e_phi = 0
    call grid_positions(grid, x, y, status)
    print *, "grid_positions", status, -x(1, 0)
    call choose_terms(grid, settings, directions, terms, status)
    print *, "choose_terms", status, -1
    call ring_dft(grid, settings, e, r, status)
    print *, "ring_dft", status, -1
    call coefficient_sum(grid, settings, jb_terms(1, 6), r, c, d, status)
    print *, "coefficient_sum", status, -1
    call series_summation(grid, settings, jb_terms(1, 6), c, d, directions, f, status)
    print *, "series_summation", status, abs(f)
    f = 0
    call jb_transform(grid, settings, e, directions, f, status)
    print *, "jb_transform", status, abs(f)
    f = 0
    call jb_far_field(grid, settings, e, 0*e, 0.0_wp, directions, f, e_phi, status)
    call jb_ludwig3(0.0_wp, f, e_phi, co, cross)
    print *, "jb_far_field", status, abs(co)
    print *, "status_message", status, -min(len(status_message(status)), 1)
  end subroutine call_module
end program entries
