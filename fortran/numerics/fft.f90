!> The DFT with a plus sign, of `lanes` sequences at once, in O(L log L) for every length.
!>
!> The passes work in place and leave the output scrambled: callers pick the outputs that
!> they want and copy them from plan%picked, so nothing is spent on unscrambling.
!> A length with a large prime factor goes by Bluestein's convolution.
module jb_fft
  use, intrinsic :: iso_fortran_env, only: int64
  use jb_butterflies, only: pass_2, pass_3, pass_4, pass_5, pass_odd, largest_radix
  use jb_constants, only: wp, lanes
  use jb_status, only: jb_ok
  use jb_trigonometry, only: cos_sin
  use jb_workspace, only: allocation_status
  implicit none (type, external)
  private
  public :: fft_plan, plan_fft, pick_outputs, fft, smooth_length, fft_cost

  integer, parameter :: most_passes = 32
  !> A block this short stays in the first-level cache through all its passes.
  integer, parameter :: cached_length = 320

  type :: fft_plan
    integer :: length = 0
    integer :: room = 0                     !< the points that the array z must hold
    integer, allocatable :: picked(:)       !< where in z the picked outputs end up
    integer, allocatable, private :: position(:)
    integer, private :: passes = 0
    integer, private :: radix(most_passes) = 0
    integer, private :: first_factor(most_passes) = 0
    !> For each pass, its roots of unity and then its twiddles.
    real(wp), allocatable, private :: factors(:, :)
    !> Bluestein's chirp, the spectrum of its conjugate, and where the inner FFT leaves that.
    complex(wp), allocatable, private :: chirp(:), response(:)
    integer, allocatable, private :: inner_position(:)
  end type fft_plan

contains

  !> The first length from `least` on with no prime factor beyond 5.
  pure integer function smooth_length(least) result(length)
    integer, intent(in) :: least

    length = max(least, 1)
    do while (rough_part(length, 5) > 1)
      length = length + 1
    end do
  end function smooth_length

  !> About how many multiply-adds one sequence takes, with its way in and out.
  pure real(wp) function fft_cost(length)
    integer, intent(in) :: length

    fft_cost = length*(30 + 3*log(real(length, wp)))
    if (rough_part(length, largest_radix) > 1) fft_cost = 4*fft_cost
  end function fft_cost

  !> What is left of `length` when its factors up to `largest` are divided out.
  pure integer function rough_part(length, largest) result(rest)
    integer, intent(in) :: length, largest
    integer :: factor

    rest = length
    do factor = 2, largest
      do while (mod(rest, factor) == 0)
        rest = rest/factor
      end do
    end do
  end function rough_part

  pure subroutine plan_fft(length, plan, status)
    integer, intent(in) :: length
    type(fft_plan), intent(out) :: plan
    integer, intent(out) :: status

    plan%length = length
    if (rough_part(length, largest_radix) == 1) then
      plan%room = length
      call plan_passes(length, plan, status)
    else
      plan%room = 2*smooth_length(2*length - 1)
      call plan_passes(plan%room/2, plan, status)
      if (status == jb_ok) call plan_convolution(plan%room/2, plan, status)
    end if
  end subroutine plan_fft

  !> Picks `count` outputs: first, first + step, and so on round the circle. step is 1 or -1.
  pure subroutine pick_outputs(plan, first, step, count, status)
    type(fft_plan), intent(inout) :: plan
    integer, intent(in) :: first, step, count
    integer, intent(out) :: status
    integer :: k, failure

    allocate (plan%picked(count), stat=failure)
    status = allocation_status(failure)
    if (status /= jb_ok) return
    do k = 1, count
      plan%picked(k) = plan%position(modulo(first + step*(k - 1), plan%length))
    end do
  end subroutine pick_outputs

  pure subroutine plan_passes(length, plan, status)
    integer, intent(in) :: length
    type(fft_plan), intent(inout) :: plan
    integer, intent(out) :: status
    integer, parameter :: radices(*) = [4, 2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31]
    real(wp), allocatable :: circle(:, :)
    integer :: choice, radix, m, blocks, next, j, k, failure

    allocate (circle(0:length - 1, 3), plan%position(0:length - 1), &
              plan%factors(2, length + most_passes*largest_radix), stat=failure)
    status = allocation_status(failure)
    if (status /= jb_ok) return
    do k = 0, length - 1
      circle(k, 3) = k
    end do
    call cos_sin(length, circle(:, 3), length/4.0_wp, circle(:, 1), circle(:, 2))

    plan%position(0) = 0
    m = length
    blocks = 1
    next = 1
    do choice = 1, size(radices)
      radix = radices(choice)
      do while (mod(m, radix) == 0)
        m = m/radix
        plan%passes = plan%passes + 1
        plan%radix(plan%passes) = radix
        plan%first_factor(plan%passes) = next
        do j = 0, radix - 1
          plan%factors(:, next) = circle(j*m*blocks, :2)
          next = next + 1
        end do
        do k = 0, m - 1
          do j = 1, radix - 1
            plan%factors(:, next) = circle(j*k*blocks, :2)
            next = next + 1
          end do
        end do
        do k = blocks, radix*blocks - 1
          plan%position(k) = plan%position(k - blocks) + m
        end do
        blocks = blocks*radix
      end do
    end do
  end subroutine plan_passes

  !> With n l = (n^2 + l^2 - (n - l)^2) / 2, the DFT is a convolution between two chirps.
  pure subroutine plan_convolution(inner, plan, status)
    integer, intent(in) :: inner
    type(fft_plan), intent(inout) :: plan
    integer, intent(out) :: status
    real(wp), allocatable :: z(:, :, :), circle(:, :)
    integer :: length, k, failure

    length = plan%length
    call move_alloc(plan%position, plan%inner_position)
    allocate (plan%position(0:length - 1), plan%chirp(0:length - 1), plan%response(0:inner - 1), &
              circle(0:length - 1, 3), z(lanes, 2, 0:inner - 1), stat=failure)
    status = allocation_status(failure)
    if (status /= jb_ok) return
    do k = 0, length - 1
      circle(k, 3) = real(mod(int(k, int64)**2, 2_int64*length), wp)
    end do
    call cos_sin(length, circle(:, 3), length/2.0_wp, circle(:, 1), circle(:, 2))
    z = 0
    do k = 0, length - 1
      plan%chirp(k) = cmplx(circle(k, 1), circle(k, 2), wp)
      z(1, :, k) = [circle(k, 1), -circle(k, 2)]/inner
      z(1, :, modulo(-k, inner)) = z(1, :, k)
      ! The second FFT stands in for an inverse one, so its output is read backwards.
      plan%position(k) = inner + plan%inner_position(modulo(-k, inner))
    end do
    call run_passes(plan, 1, inner, z)
    plan%response(:) = cmplx(z(1, 1, :), z(1, 2, :), wp)
  end subroutine plan_convolution

  !> z(lane, re/im, 0:length-1) holds the input.
  pure subroutine fft(plan, z)
    type(fft_plan), intent(in) :: plan
    real(wp), intent(inout) :: z(lanes, 2, 0:plan%room - 1)
    integer :: inner, k

    if (.not. allocated(plan%chirp)) then
      call run_passes(plan, 1, plan%length, z)
      return
    end if
    inner = plan%room/2
    do k = 0, plan%length - 1
      call multiply(z(:, :, k), plan%chirp(k))
    end do
    z(:, :, plan%length:inner - 1) = 0
    call run_passes(plan, 1, inner, z)
    do k = 0, inner - 1
      z(:, :, inner + k) = z(:, :, plan%inner_position(k))
      call multiply(z(:, :, inner + k), plan%response(plan%inner_position(k)))
    end do
    call run_passes(plan, 1, inner, z(:, :, inner:))
    do k = 0, plan%length - 1
      call multiply(z(:, :, plan%position(k)), plan%chirp(k))
    end do
  end subroutine fft

  pure subroutine multiply(point, factor)
    real(wp), intent(inout) :: point(lanes, 2)
    complex(wp), intent(in) :: factor
    real(wp) :: re
    integer :: i

    !$omp simd private(re)
    do i = 1, lanes
      re = point(i, 1)
      point(i, 1) = re*factor%re - point(i, 2)*factor%im
      point(i, 2) = re*factor%im + point(i, 2)*factor%re
    end do
  end subroutine multiply

  !> The passes from `first` on. A long block is finished piece by piece, for the cache's sake.
  pure recursive subroutine run_passes(plan, first, length, z)
    type(fft_plan), intent(in) :: plan
    integer, intent(in) :: first, length
    real(wp), intent(inout) :: z(lanes, 2, length)
    integer :: pass, radix, m, blocks, roots, piece

    blocks = 1
    m = length
    do pass = first, plan%passes
      radix = plan%radix(pass)
      roots = plan%first_factor(pass)
      m = m/radix
      select case (radix)
      case (2)
        call pass_2(m, blocks, plan%factors(:, roots + radix:), z)
      case (3)
        call pass_3(m, blocks, plan%factors(:, roots + radix:), z)
      case (4)
        call pass_4(m, blocks, plan%factors(:, roots + radix:), z)
      case (5)
        call pass_5(m, blocks, plan%factors(:, roots + radix:), z)
      case default
        call pass_odd(radix, m, blocks, plan%factors(:, roots:), plan%factors(:, roots + radix:), z)
      end select
      if (length > cached_length) then
        do piece = 0, radix - 1
          call run_passes(plan, pass + 1, m, z(:, :, piece*m + 1:))
        end do
        return
      end if
      blocks = blocks*radix
    end do
  end subroutine run_passes
end module jb_fft
