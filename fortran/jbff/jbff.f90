!> A cut of the far field in the shape of the original program: a deck in, three stages, a listing.
program jbff
  use, intrinsic :: iso_fortran_env, only: int64
  use jacobi_bessel, only: wp => jb_real, ring_dft, coefficient_sum, series_summation, &
                           status_message, jb_ok, jb_no_memory
  use jbff_cards, only: fail
  use jbff_deck, only: deck, read_deck
  use jbff_listing, only: print_listing
  implicit none (type, external)
  type(deck) :: job
  complex(wp), allocatable :: r(:, :), c(:, :), d(:, :), f(:)
  integer(int64) :: clock(0:3), ticks_a_second
  integer :: status

  call read_deck(job)
  associate (n => job%terms%n_max, m => job%terms%m_max)
    allocate (r(-n:n, 0:job%grid%rings), c(0:m, 0:n), d(0:m, 0:n), f(size(job%cut%theta_deg)), &
              stat=status)
  end associate
  call require(merge(jb_ok, jb_no_memory, status == 0))

  call system_clock(clock(0), ticks_a_second)
  call ring_dft(job%grid, job%settings, job%field, r, status)
  call require(status)
  call system_clock(clock(1))
  call coefficient_sum(job%grid, job%settings, job%terms, r, c, d, status)
  call require(status)
  call system_clock(clock(2))
  call series_summation(job%grid, job%settings, job%terms, c, d, job%cut, f, status)
  call require(status)
  call system_clock(clock(3))

  call print_listing(job, c, d, f, real(clock(1:) - clock(:2), wp)/real(ticks_a_second, wp))

contains

  subroutine require(outcome)
    integer, intent(in) :: outcome

    if (outcome /= jb_ok) call fail(job%name//": "//trim(status_message(outcome)))
  end subroutine require
end program jbff
