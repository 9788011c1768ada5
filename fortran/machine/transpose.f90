!> Between the caller's complex columns and the split lanes of the FFT.
module jb_transpose
  use jb_constants, only: wp, lanes
  implicit none (type, external)
  private
  public :: columns_to_lanes, lanes_to_columns

contains

  !> z(lane, re/im, row) = columns(row, lane); lanes with no column are zero.
  !> It sums each column's squares on the way, which is cheaper than a second pass.
  pure subroutine columns_to_lanes(columns, z, power)
    complex(wp), contiguous, intent(in) :: columns(:, :)
    real(wp), intent(out) :: z(lanes, 2, size(columns, 1)), power(:)
    real(wp) :: total(lanes)
    integer :: row, i

    total = 0
    if (size(columns, 2) == lanes) then
      do row = 1, size(columns, 1)
        !$omp simd
        do i = 1, lanes
          z(i, 1, row) = columns(row, i)%re
          z(i, 2, row) = columns(row, i)%im
          total(i) = total(i) + (columns(row, i)%re**2 + columns(row, i)%im**2)
        end do
      end do
    else
      z = 0
      do i = 1, size(columns, 2)
        z(i, 1, :) = columns(:, i)%re
        z(i, 2, :) = columns(:, i)%im
        total(i) = sum(columns(:, i)%re**2 + columns(:, i)%im**2)
      end do
    end if
    power = total(:size(power))
  end subroutine columns_to_lanes

  !> columns(row, lane) = z(lane, re/im, position(row)).
  pure subroutine lanes_to_columns(position, room, z, columns)
    integer, contiguous, intent(in) :: position(:)
    integer, intent(in) :: room
    real(wp), intent(in) :: z(lanes, 2, 0:room - 1)
    complex(wp), contiguous, intent(out) :: columns(:, :)
    integer, parameter :: strip = 32
    real(wp) :: in_order(lanes, 2, strip)
    integer :: done, count, row, i

    if (size(columns, 2) < lanes) then
      do row = 1, size(position)
        do i = 1, size(columns, 2)
          columns(row, i) = cmplx(z(i, 1, position(row)), z(i, 2, position(row)), wp)
        end do
      end do
      return
    end if
    ! Once a strip is in order, the compiler can transpose it in registers.
    do done = 0, size(position) - 1, strip
      count = min(strip, size(position) - done)
      do row = 1, count
        !$omp simd
        do i = 1, lanes
          in_order(i, 1, row) = z(i, 1, position(done + row))
          in_order(i, 2, row) = z(i, 2, position(done + row))
        end do
      end do
      !$omp simd private(i)
      do row = 1, count
        !GCC$ unroll 8
        do i = 1, lanes
          columns(done + row, i) = cmplx(in_order(i, 1, row), in_order(i, 2, row), wp)
        end do
      end do
    end do
  end subroutine lanes_to_columns
end module jb_transpose
