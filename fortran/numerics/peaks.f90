!> Quick looks at how large an array's values are.
module jb_peaks
  use jb_constants, only: wp
  implicit none (type, external)
  private
  public :: largest_magnitude, largest_part, peak_up_to

contains

  pure real(wp) function largest_magnitude(values) result(largest)
    real(wp), contiguous, intent(in) :: values(:)
    integer :: i

    largest = 0
    !$omp simd reduction(max:largest)
    do i = 1, size(values)
      largest = max(largest, abs(values(i)))
    end do
  end function largest_magnitude

  !> The largest real or imaginary part, which is the peak to within a factor sqrt(2).
  pure real(wp) function largest_part(count, values) result(largest)
    integer, intent(in) :: count
    complex(wp), intent(in) :: values(count)
    integer :: i

    largest = 0
    !$omp simd reduction(max:largest)
    do i = 1, count
      largest = max(largest, abs(values(i)%re), abs(values(i)%im))
    end do
  end function largest_part

  !> The lesser of largest_part and `enough`. It stops reading once it has seen enough.
  pure real(wp) function peak_up_to(enough, values) result(peak)
    real(wp), intent(in) :: enough
    complex(wp), contiguous, intent(in) :: values(:)
    integer, parameter :: strip = 1024
    integer :: first

    peak = 0
    do first = 1, size(values), strip
      peak = max(peak, largest_part(min(strip, size(values) + 1 - first), values(first:)))
      if (peak >= enough) exit
    end do
    peak = min(peak, enough)
  end function peak_up_to
end module jb_peaks
