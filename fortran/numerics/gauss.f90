!> Gauss quadrature for the integral of g(r) r dr over 0 .. 1: Legendre's rule in r^2.
module jb_gauss
  use jb_constants, only: wp, pi, lanes
  use jb_trigonometry, only: cos_sin, turns
  implicit none (type, external)
  private
  public :: gauss_rule

  !> Roots refined side by side; enough of them to hide the recurrence's latency.
  integer, parameter :: batch = 7*lanes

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
      ! Tricomi's estimate is within 0.005 of a radian of the polynomial's phase.
      x = x*(1 - (count - 1)/(8*real(count, wp)**3))
      call refine_roots(count, x, slope)
      do i = 1, min(batch, (count + 1)/2 - done)
        root = done + i
        radius(root) = sqrt((1 + x(i))/2)
        radius(count + 1 - root) = sqrt((1 - x(i))/2)
        weight(root) = 1/(2*(1 - x(i))*(1 + x(i))*slope(i)**2)
        weight(count + 1 - root) = weight(root)
      end do
    end do
  end subroutine gauss_rule

  !> Moves each x to the root of P_degree beside it, and gives the slope there.
  pure subroutine refine_roots(degree, x, slope)
    integer, intent(in) :: degree
    real(wp), intent(inout) :: x(batch)
    real(wp), intent(out) :: slope(batch)
    integer, parameter :: order = 7, newton_steps = 3
    real(wp), dimension(batch) :: before, now, scale, step
    real(wp) :: taylor(batch, 0:order), ratio, product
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

    ! Legendre's equation gives the rest of a Taylor series, which is far cheaper to solve.
    scale = 1/((1 - x)*(1 + x))
    taylor(:, 0) = now
    taylor(:, 1) = degree*(before - x*now)*scale
    do k = 1, order - 1
      taylor(:, k + 1) = scale*(x*taylor(:, k)*(2.0_wp*k/(k + 1)) + taylor(:, k - 1) &
                                *((k*(k - 1) - degree*(degree + 1.0_wp))/(k*(k + 1))))
    end do
    step = -now/taylor(:, 1)
    do i = 1, newton_steps
      now = taylor(:, order)
      slope = 0
      do k = order - 1, 0, -1
        slope = slope*step + now
        now = now*step + taylor(:, k)
      end do
      step = step - now/slope
    end do
    x = x + step
  end subroutine refine_roots
end module jb_gauss
