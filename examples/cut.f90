!> Modern Fortran: the easy driver, for a tapered aperture 120 wavelengths across.
program cut
  use jacobi_bessel, only: wp => jb_real, jb_grid, jb_settings, jb_directions, jb_ok, &
                           grid_positions, jb_transform, status_message
  implicit none (type, external)
  type(jb_grid), parameter :: grid = jb_grid(radius=60.0_wp, rings=32, arcs=43, arm=60.0_wp)
  real(wp), dimension(grid%arcs, 0:grid%rings) :: x, y
  complex(wp) :: field(grid%arcs, 0:grid%rings), f(11)
  type(jb_directions) :: directions
  integer :: i, status

  call grid_positions(grid, x, y, status)
  if (status /= jb_ok) error stop trim(status_message(status))
  field = 0.3_wp + 0.7_wp*(1 - (x**2 + y**2)/grid%radius**2)**2
  directions = jb_directions([(0.25_wp*i, i=0, 10)], [0.0_wp], mesh=.true.)

  call jb_transform(grid, jb_settings(wavelength=1.0_wp), field, directions, f, status)
  if (status /= jb_ok) error stop trim(status_message(status))
  print "(f8.2, 2es24.15)", (directions%theta_deg(i), f(i), i=1, size(f))
end program cut
