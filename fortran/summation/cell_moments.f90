!> A sum of waves along a line, f(x) = sum of g exp(i x s), from the moments of g in short cells.
!>
!> Points come in pairs at +s and -s, so four reals travel together: the real and imaginary parts of
!> the pair's sum, and of its difference. Within a cell, exp(i x s) is its Taylor series.
module jb_cell_moments
  use jb_constants, only: wp, parts
  use jb_trigonometry, only: cos_sin, radians
  implicit none (type, external)
  private
  public :: cell_count, moment_count, add_moments, sum_moments

  !> The largest phase, in radians, from the middle of a cell to its end.
  real(wp), parameter :: half_phase = 2
  integer, parameter, public :: direction_batch = 64
  integer, parameter :: point_batch = 64, most_moments = 24

contains

  pure integer function cell_count(largest_x)
    real(wp), intent(in) :: largest_x

    cell_count = int(largest_x/(2*half_phase)) + 1
  end function cell_count

  !> An even number of them, that leaves out less than `tail`.
  pure integer function moment_count(tail) result(count)
    real(wp), intent(in) :: tail

    do count = 8, most_moments - 2, 2
      if (half_phase**count/gamma(count + 2.0_wp) < tail) exit
    end do
  end function moment_count

  !> Adds the points at s = radius*cosine, from 0 to 1.
  pure subroutine add_moments(radius, count, cosine, g, orders, cells, moments)
    real(wp), intent(in) :: radius
    integer, intent(in) :: count, orders, cells
    real(wp), intent(in) :: cosine(count), g(parts, count)
    real(wp), intent(inout) :: moments(parts, orders, 0:cells - 1)
    real(wp) :: powers(point_batch, most_moments), offset(point_batch), place, weight(parts)
    integer :: cell(point_batch), done, n, i, k, part

    do done = 0, count - 1, point_batch
      n = min(point_batch, count - done)
      !$omp simd private(place)
      do i = 1, n
        place = radius*cosine(done + i)*cells
        cell(i) = min(int(place), cells - 1)
        offset(i) = 2*(place - cell(i)) - 1
        powers(i, 1) = 1
      end do
      do k = 2, orders
        powers(:n, k) = powers(:n, k - 1)*offset(:n)
      end do
      do i = 1, n
        weight = g(:, done + i)
        do k = 1, orders, 2
          !$omp simd
          do part = 1, parts
            moments(part, k, cell(i)) = moments(part, k, cell(i)) + powers(i, k)*weight(part)
            moments(part, k + 1, cell(i)) = moments(part, k + 1, cell(i)) &
                                            + powers(i, k + 1)*weight(part)
          end do
        end do
      end do
    end do
  end subroutine add_moments

  !> f at up to direction_batch values of x. The moments have been divided by their factorials.
  pure subroutine sum_moments(orders, cells, moments, x, f)
    integer, intent(in) :: orders, cells
    real(wp), intent(in) :: moments(parts, orders, 0:cells - 1), x(:)
    complex(wp), intent(out) :: f(:)
    ! A cell's phase is turned on from the last one's, but not so often that rounding gathers.
    integer, parameter :: most_turns = 16
    real(wp), dimension(direction_batch) :: y, square, cosine, sine, re, im
    real(wp), dimension(direction_batch) :: step_cosine, step_sine, turned
    real(wp) :: powers(direction_batch, most_moments), even(4, parts), odd(4, parts)
    integer :: cell, first, i, k, part

    y = 0
    y(:size(x)) = x/(2*cells)
    square = -y**2
    powers(:, 1) = 1
    powers(:, 2) = y
    do k = 3, orders
      powers(:, k) = powers(:, k - 2)*square
    end do
    re = 0
    im = 0
    call cos_sin(direction_batch, 2*y, radians, step_cosine, step_sine)
    do cell = 0, cells - 1
      if (mod(cell, most_turns) == 0) then
        call cos_sin(direction_batch, y*(2*cell + 1), radians, cosine, sine)
      else
        turned = cosine*step_cosine - sine*step_sine
        sine = sine*step_cosine + cosine*step_sine
        cosine = turned
      end if
      do first = 0, size(x) - 1, 4
        even = 0
        odd = 0
        do k = orders - 1, 1, -2
          !GCC$ unroll 4
          do part = 1, parts
            !$omp simd
            do i = 1, 4
              even(i, part) = even(i, part) + powers(first + i, k)*moments(part, k, cell)
              odd(i, part) = odd(i, part) + powers(first + i, k + 1)*moments(part, k + 1, cell)
            end do
          end do
        end do
        associate (c => cosine(first + 1:first + 4), s => sine(first + 1:first + 4))
          re(first + 1:first + 4) = re(first + 1:first + 4) + c*(even(:, 1) - odd(:, 4)) &
                                    - s*(odd(:, 1) + even(:, 4))
          im(first + 1:first + 4) = im(first + 1:first + 4) + c*(even(:, 2) + odd(:, 3)) &
                                    + s*(even(:, 3) - odd(:, 2))
        end associate
      end do
    end do
    f = cmplx(re(:size(x)), im(:size(x)), wp)
  end subroutine sum_moments
end module jb_cell_moments
