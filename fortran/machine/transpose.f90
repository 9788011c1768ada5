!> Between the caller's complex columns and the split lanes of the FFT.
module jb_transpose
  use jb_constants, only: wp, lanes
  implicit none (type, external)
  private
  public :: columns_to_lanes, lanes_to_columns

contains

  !> z(lane, re/im, row) = columns(row, lane); lanes with no column are zero.
  pure subroutine columns_to_lanes(rows, count, columns, z)
    integer, intent(in) :: rows, count
    complex(wp), intent(in) :: columns(rows, count)
    real(wp), intent(out) :: z(lanes, 2, rows)
    integer :: row, i

    if (count == lanes) then
      do row = 1, rows
        !$omp simd
        do i = 1, lanes
          z(i, 1, row) = columns(row, i)%re
          z(i, 2, row) = columns(row, i)%im
        end do
      end do
    else
      z = 0
      do i = 1, count
        z(i, 1, :) = columns(:, i)%re
        z(i, 2, :) = columns(:, i)%im
      end do
    end if
  end subroutine columns_to_lanes

  !> columns(row, lane) = z(lane, re/im, position(row)).
  pure subroutine lanes_to_columns(position, z, columns)
    integer, contiguous, intent(in) :: position(:)
    real(wp), contiguous, intent(in) :: z(:)
    complex(wp), contiguous, intent(out) :: columns(:, :)
    integer, parameter :: strip = 32
    integer :: first, row, i, at

    ! A strip of z stays in the cache while each column takes its share in one run.
    do first = 1, size(position), strip
      do i = 1, size(columns, 2)
        do row = first, min(first + strip - 1, size(position))
          at = 2*lanes*position(row) + i
          columns(row, i) = cmplx(z(at), z(at + lanes), wp)
        end do
      end do
    end do
  end subroutine lanes_to_columns
end module jb_transpose
