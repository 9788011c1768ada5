!> A cosine, sine and arctangent that vectorise, and that are exact at right angles.
module jb_trigonometry
  use jb_constants, only: wp, pi
  implicit none (type, external)
  private
  public :: cos_sin, angle_in_turns

  !> A right angle in each unit.
  real(wp), parameter, public :: degrees = 90, radians = pi/2, turns = 0.25_wp

contains

  !> `right_angle` gives the unit. Where it is exact, so is the reduction to one octant.
  pure subroutine cos_sin(count, angle, right_angle, cosine, sine)
    integer, intent(in) :: count
    real(wp), intent(in) :: angle(count), right_angle
    real(wp), intent(out) :: cosine(count), sine(count)
    integer :: i, k
    ! Adding this and taking it away rounds to a whole number.
    real(wp), parameter :: rounder = 1.5_wp*2.0_wp**52
    real(wp), parameter :: cos_taylor(8) = [((-1)**k/gamma(2.0_wp*k + 1), k=1, 8)]
    real(wp), parameter :: sin_taylor(8) = [((-1)**k/gamma(2.0_wp*k + 2), k=1, 8)]
    real(wp) :: quadrant, y, square, c, s, to_quadrants, to_radians

    to_quadrants = 1/right_angle
    to_radians = radians/right_angle
    !$omp simd private(quadrant, y, square, c, s, k)
    do i = 1, count
      quadrant = (angle(i)*to_quadrants + rounder) - rounder
      y = (angle(i) - quadrant*right_angle)*to_radians
      square = y*y
      c = cos_taylor(8)
      s = sin_taylor(8)
      !GCC$ unroll 7
      do k = 7, 1, -1
        c = c*square + cos_taylor(k)
        s = s*square + sin_taylor(k)
      end do
      c = 1 + square*c
      s = y + y*square*s
      ! With the quadrant in -2 .. 2, its own cosine and sine need no branch.
      quadrant = quadrant - 4*((quadrant/4 + rounder) - rounder)
      cosine(i) = c*(1 - abs(quadrant)) - s*(quadrant*(2 - abs(quadrant)))
      sine(i) = s*(1 - abs(quadrant)) + c*(quadrant*(2 - abs(quadrant)))
    end do
  end subroutine cos_sin

  !> The angle of each unit vector, from -1/2 to 1/2 of a turn.
  pure subroutine angle_in_turns(count, cosine, sine, angle)
    integer, intent(in) :: count
    real(wp), intent(in) :: cosine(count), sine(count)
    real(wp), intent(out) :: angle(count)
    integer, parameter :: strip = 96
    integer :: i, k, done
    real(wp), parameter :: asin_taylor(0:6) = &
      [(gamma(k + 0.5_wp)/(sqrt(pi)*gamma(k + 1.0_wp)*(2*k + 1)), k=0, 6)]
    real(wp) :: c(strip), s(strip), miss, series

    ! This guess is within 0.072 rad, and a short arcsine series gives the rest.
    angle = sign(turns*(1 - cosine/(abs(cosine) + abs(sine))), sine)
    do done = 0, count - 1, strip
      call cos_sin(min(strip, count - done), angle(done + 1:), turns, c, s)
      !$omp simd private(miss, series, k)
      do i = 1, min(strip, count - done)
        miss = sine(done + i)*c(i) - cosine(done + i)*s(i)
        series = asin_taylor(6)
        !GCC$ unroll 6
        do k = 5, 0, -1
          series = series*miss**2 + asin_taylor(k)
        end do
        angle(done + i) = angle(done + i) + miss*series*(1/(2*pi))
      end do
    end do
  end subroutine angle_in_turns
end module jb_trigonometry
