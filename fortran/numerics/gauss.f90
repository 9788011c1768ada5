!> Gauss quadrature for the integral of g(r) r dr over 0 .. 1: Legendre's rule in r^2.
module jb_gauss
  use jb_constants, only: wp, pi, lanes
  use jb_trigonometry, only: cos_sin, turns
  implicit none (type, external)
  private
  public :: gauss_rule

  !> Roots refined side by side; enough of them to hide the recurrence's latency.
  integer, parameter :: batch = 4*lanes

contains

  !> The nodes come rim first.
  pure subroutine gauss_rule(count, radius, weight)
    integer, intent(in) :: count
    real(wp), intent(out) :: radius(count), weight(count)
    real(wp), dimension(batch) :: angle, x, sine, slope
    integer :: done, i, root

    do done = 0, (count - 1)/2, batch
      do i = 1, batch
        angle(i) = (min(done + i, count) - 0.25_wp)/(2*count + 1)
      end do
      call cos_sin(batch, angle, turns, x, sine)
      ! Tricomi's estimate is close enough for two cubic steps to reach rounding.
      x = x*(1 - (count - 1)/(8*real(count, wp)**3))
      call halley_step(count, x, slope)
      call halley_step(count, x, slope)
      do i = 1, min(batch, (count + 1)/2 - done)
        root = done + i
        radius(root) = sqrt((1 + x(i))/2)
        radius(count + 1 - root) = sqrt((1 - x(i))/2)
        weight(root) = 1/(2*(1 - x(i))*(1 + x(i))*slope(i)**2)
        weight(count + 1 - root) = weight(root)
      end do
    end do
  end subroutine gauss_rule

  !> Moves x towards the roots of P_degree, and gives the slope at the new x.
  pure subroutine halley_step(degree, x, slope)
    integer, intent(in) :: degree
    real(wp), intent(inout) :: x(batch)
    real(wp), intent(out) :: slope(batch)
    real(wp), dimension(batch) :: before, now, curvature, step
    real(wp) :: ratio, product
    integer :: k, i

    before = 1
    now = x
    do k = 1, degree - 1
      ratio = k/(k + 1.0_wp)
      !$omp simd private(product)
      do i = 1, batch
        product = x(i)*now(i)
        product = product + ratio*(product - before(i))
        before(i) = now(i)
        now(i) = product
      end do
    end do
    slope = degree*(before - x*now)/((1 - x)*(1 + x))
    curvature = (2*x*slope - degree*(degree + 1.0_wp)*now)/((1 - x)*(1 + x))
    step = -now/(slope - now*curvature/(2*slope))
    x = x + step
    slope = slope + step*curvature
  end subroutine halley_step
end module jb_gauss
