!> Scratch arrays that start on a cache line, so that no vector straddles two.
module jb_workspace
  use, intrinsic :: iso_c_binding, only: c_intptr_t, c_loc
  use, intrinsic :: iso_fortran_env, only: int64
  use jb_constants, only: wp, lanes
  use jb_status, only: jb_ok, jb_no_memory
  implicit none (type, external)
  private
  public :: workspace, reserve, allocation_status

  !> Declare it `target`, and pass `values` to an explicit-shape argument.
  type :: workspace
    real(wp), allocatable :: storage(:)
    real(wp), pointer, contiguous :: values(:) => null()
  end type workspace

contains

  !> Room for an array of these extents. A failure already in `status` is kept.
  subroutine reserve(work, extents, status)
    type(workspace), target, intent(out) :: work
    integer, intent(in) :: extents(:)
    integer, intent(inout) :: status
    integer(c_intptr_t), parameter :: bytes = storage_size(1.0_wp)/8
    integer(c_intptr_t) :: address
    integer(int64) :: length, skipped
    integer :: failure

    if (status /= jb_ok) return
    length = product(int(extents, int64))
    allocate (work%storage(length + lanes), stat=failure)
    status = allocation_status(failure)
    if (status /= jb_ok) return
    address = transfer(c_loc(work%storage), address)
    skipped = modulo(-address/bytes, int(lanes, c_intptr_t))
    work%values => work%storage(skipped + 1:skipped + length)
  end subroutine reserve

  !> Our status for the stat= of an allocate.
  pure integer function allocation_status(failure)
    integer, intent(in) :: failure

    allocation_status = merge(jb_ok, jb_no_memory, failure == 0)
  end function allocation_status
end module jb_workspace
