!> Stage 1's steering phase, for `lanes` rings side by side, held as z(lane, re/im, arc).
module jb_steering
  use jb_constants, only: wp, lanes
  use jb_ring_grid, only: jb_grid, ring_radius, ring_skew
  use jb_run_settings, only: jb_settings
  use jb_trigonometry, only: cos_sin, degrees, turns
  implicit none (type, external)
  private
  public :: steering_factors, steer_rings

contains

  !> exp(i ka r_j sin(theta0) cos(phi_jl - phi0)) on the rings from `first` on.
  pure subroutine steering_factors(grid, settings, first, factors)
    type(jb_grid), intent(in) :: grid
    type(jb_settings), intent(in) :: settings
    integer, intent(in) :: first
    real(wp), intent(out) :: factors(lanes, 2, 0:grid%arcs - 1)
    real(wp), dimension(lanes) :: skew, cycles, along, across, arcs, cos_arc, sin_arc
    real(wp) :: cos_steer(2), sin_steer(2)
    integer :: i, ring, done

    call cos_sin(2, settings%steer_deg, degrees, cos_steer, sin_steer)
    do i = 1, lanes
      ring = min(first + i - 1, grid%rings)
      skew(i) = ring_skew(grid, ring)
      cycles(i) = grid%radius/settings%wavelength*sin_steer(1)*ring_radius(grid, ring)
    end do
    ! cos(2 pi l / L - (s + phi0)), opened out so that the arcs' sines serve every lane.
    along = cycles*(cos(skew)*cos_steer(2) - sin(skew)*sin_steer(2))
    across = cycles*(sin(skew)*cos_steer(2) + cos(skew)*sin_steer(2))
    do done = 0, grid%arcs - 1, lanes
      arcs = [(done + i, i=0, lanes - 1)]
      call cos_sin(lanes, arcs, grid%arcs/4.0_wp, cos_arc, sin_arc)
      do i = 1, min(lanes, grid%arcs - done)
        cycles = along*cos_arc(i) + across*sin_arc(i)
        call cos_sin(lanes, cycles, turns, factors(:, 1, done + i - 1), factors(:, 2, done + i - 1))
      end do
    end do
  end subroutine steering_factors

  pure subroutine steer_rings(arcs, factors, z)
    integer, intent(in) :: arcs
    real(wp), intent(in) :: factors(lanes, 2, arcs)
    real(wp), intent(inout) :: z(lanes, 2, arcs)
    real(wp) :: re
    integer :: arc, i

    do arc = 1, arcs
      !$omp simd private(re)
      do i = 1, lanes
        re = z(i, 1, arc)
        z(i, 1, arc) = re*factors(i, 1, arc) - z(i, 2, arc)*factors(i, 2, arc)
        z(i, 2, arc) = re*factors(i, 2, arc) + z(i, 2, arc)*factors(i, 1, arc)
      end do
    end do
  end subroutine steer_rings
end module jb_steering
