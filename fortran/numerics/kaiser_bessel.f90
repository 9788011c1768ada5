!> The Kaiser-Bessel window, for interpolating on a grid that is oversampled twice.
!>
!> The window blurs, so the table must be sharpened first, by one over its Fourier transform.
module jb_kaiser_bessel
  use jb_constants, only: wp, pi, lanes
  implicit none (type, external)
  private
  public :: window, window_for, window_error, window_weights, sharpening, sharpening_series

  integer, parameter, public :: most_taps = 16
  !> The points whose weights are worked out together.
  integer, parameter, public :: window_batch = 4*lanes
  integer, parameter :: most_powers = 60

  !> I_0(beta sqrt(y)) - 1, with y = 1 - (2 distance / taps)^2, as a power series in y.
  !> Without the 1 it would jump at its ends, and a rounding error could show as the window's own.
  type :: window
    integer :: taps = 0
    integer :: powers = 0
    real(wp) :: beta = 0
    real(wp) :: series(0:most_powers) = 0
  end type window

contains

  !> A bound on the error in two dimensions, over the largest part in the sharpened table.
  pure real(wp) function window_error(taps)
    integer, intent(in) :: taps

    window_error = 30*10.0_wp**(-taps)
  end function window_error

  !> The narrowest window with no more than this error, or else the widest.
  pure type(window) function window_for(error) result(self)
    real(wp), intent(in) :: error
    integer :: k

    self%taps = 4
    do while (self%taps < most_taps .and. window_error(self%taps) > error)
      self%taps = self%taps + 4
    end do
    self%beta = pi*sqrt((0.75_wp*self%taps)**2 - 0.8_wp)
    self%series(0) = 1/spectrum(self, 0.0_wp)
    do k = 1, most_powers
      self%series(k) = self%series(k - 1)*(self%beta/(2*k))**2
      self%powers = k
      if (k > self%beta .and. self%series(k) < 1.0e-3_wp*window_error(self%taps)) exit
    end do
  end function window_for

  !> The transform of I_0 - 1 at `frequency`, in radians a sample.
  pure real(wp) function spectrum(self, frequency)
    type(window), intent(in) :: self
    real(wp), intent(in) :: frequency
    real(wp) :: shift, root

    shift = (frequency*self%taps/2)**2
    root = sqrt(self%beta**2 - shift)
    ! sinh(root), with the large part of the exponent kept free of rounding.
    spectrum = self%taps*(exp(self%beta)*exp(-shift/(self%beta + root)) - exp(-root))/(2*root)
    spectrum = spectrum - self%taps*sin(sqrt(shift) + tiny(pi))/(sqrt(shift) + tiny(pi))
  end function spectrum

  pure real(wp) function sharpening(self, frequency)
    type(window), intent(in) :: self
    real(wp), intent(in) :: frequency

    sharpening = 1/(self%series(0)*spectrum(self, frequency))
  end function sharpening

  !> sharpening(t pi / 2) = g(0) + 2 sum over k of g(k) T_2k(t), for |t| <= 1.
  pure subroutine sharpening_series(self, g)
    type(window), intent(in) :: self
    real(wp), intent(out) :: g(0:)
    integer, parameter :: points = 24
    integer :: k
    real(wp), parameter :: angle(points) = [((k - 0.5_wp)*pi/(2*points), k=1, points)]
    real(wp) :: values(points)

    values = [(sharpening(self, cos(angle(k))*pi/2), k=1, points)]
    do k = 0, ubound(g, 1)
      g(k) = sum(values*cos(2*k*angle))/points
    end do
  end subroutine sharpening_series

  !> The weights for points that lie `fraction` of a step beyond tap taps/2.
  pure subroutine window_weights(self, fraction, weights)
    type(window), intent(in) :: self
    real(wp), intent(in) :: fraction(window_batch)
    real(wp), intent(out) :: weights(window_batch, self%taps)
    real(wp) :: y(window_batch), total(window_batch)
    integer :: tap, k, i

    do tap = 1, self%taps
      y = 1 - ((fraction + (self%taps/2 - tap))*(2.0_wp/self%taps))**2
      total = self%series(self%powers)
      do k = self%powers - 1, 1, -1
        !$omp simd
        do i = 1, window_batch
          total(i) = total(i)*y(i) + self%series(k)
        end do
      end do
      weights(:, tap) = total*y
    end do
  end subroutine window_weights
end module jb_kaiser_bessel
