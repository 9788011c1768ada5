!> jbff's line-printer listing: 132 columns, with carriage control in the first.
module jbff_listing
  use, intrinsic :: iso_fortran_env, only: output_unit
  use jacobi_bessel, only: wp => jb_real, jb_paper
  use jb_constants, only: pi
  use jbff_cards, only: fail, text_of
  use jbff_deck, only: deck
  implicit none (type, external)
  private
  public :: print_listing

  integer, parameter :: columns = 132, page_length = 60

  type :: printer
    character(len=:), allocatable :: title, heading
    integer :: page = 0
    integer :: line = 0
  end type printer

contains

  subroutine print_listing(job, c, d, f, seconds)
    type(deck), intent(in) :: job
    complex(wp), intent(in) :: c(0:, 0:), d(0:, 0:), f(:)
    real(wp), intent(in) :: seconds(3)
    character(len=*), parameter :: stages(3) = &
      [character(len=16) :: "RING DFT", "COEFFICIENT SUM", "SERIES SUMMATION"]
    type(printer) :: paper
    character(len=columns) :: row
    real(wp) :: level, phase
    integer :: n, m, i

    paper%title = job%title
    call print_settings(paper, job)

    call new_page(paper, "     N     M"//named(["RE C", "IM C", "RE D", "IM D"]))
    do n = 0, job%terms%n_max
      do m = 0, job%terms%m_max
        if (n + 2*m > job%terms%degree) exit
        write (row, "(2i6, 4es25.16e3)") n, m, c(m, n), d(m, n)
        call print_row(paper, row)
      end do
    end do

    call new_page(paper, named(["THETA", "RE F ", "IM F "])//"        DB     PHASE")
    level = max(maxval(abs(f)), tiny(level))
    do i = 1, size(f)
      phase = 0
      if (abs(f(i)) > 0) phase = atan2(f(i)%im, f(i)%re)*180/pi
      write (row, "(f25.15, 2es25.16e3, 2f10.3)") job%cut%theta_deg(i), f(i), &
        20*log10(max(abs(f(i))/level, 1.0e-20_wp)), phase
      call print_row(paper, row)
    end do

    call new_page(paper, "STAGE                 SECONDS")
    do i = 1, size(stages)
      write (row, "(a, ' =', f11.6)") stages(i), seconds(i)
      call print_row(paper, row)
    end do
    call put("0END OF LISTING")
  end subroutine print_listing

  subroutine print_settings(paper, job)
    type(printer), intent(inout) :: paper
    type(deck), intent(in) :: job
    character(len=*), parameter :: lengths(6) = &
      [character(len=10) :: "RADIUS", "ARM", "WAVELENGTH", "THETA0", "PHI0", "PHI"]
    character(len=*), parameter :: counts(6) = &
      [character(len=10) :: "RINGS", "ARCS", "N", "M", "DEGREE", "POINTS"]
    real(wp) :: reals(6)
    integer :: integers(6), i
    character(len=columns) :: row

    reals = [job%grid%radius, job%grid%arm, job%settings%wavelength, job%settings%steer_deg, &
             job%cut%phi_deg]
    integers = [job%grid%rings, job%grid%arcs, job%terms%n_max, job%terms%m_max, &
                min(job%terms%degree, job%terms%n_max + 2*job%terms%m_max), size(job%cut%theta_deg)]
    call new_page(paper, "SETTINGS")
    do i = 1, size(reals)
      write (row, "(a, ' =', es25.16e3)") lengths(i), reals(i)
      call print_row(paper, row)
    end do
    write (row, "(a, ' =', es25.16e3)") "REACH     ", job%terms%reach
    call print_row(paper, row)
    do i = 1, size(integers)
      call print_row(paper, counts(i)//" =  "//text_of(integers(i)))
    end do
    call print_row(paper, "RULE       =  " &
                   //merge("PAPER   ", "ACCURATE", job%settings%rule == jb_paper))
  end subroutine print_settings

  !> Headings over columns of reals.
  pure function named(names) result(heading)
    character(len=*), intent(in) :: names(:)
    character(len=25*size(names)) :: heading
    integer :: i

    write (heading, "(*(a25))") (trim(names(i)), i=1, size(names))
  end function named

  subroutine new_page(paper, heading)
    type(printer), intent(inout) :: paper
    character(len=*), intent(in) :: heading
    character(len=80) :: title

    paper%heading = heading
    paper%page = paper%page + 1
    paper%line = 4
    title = paper%title
    call put("1JBFF LISTING, FORMAT 1    "//title//"    PAGE "//text_of(paper%page))
    call put("0"//heading)
    call put(" ")
  end subroutine new_page

  subroutine print_row(paper, row)
    type(printer), intent(inout) :: paper
    character(len=*), intent(in) :: row

    if (paper%line == page_length) call new_page(paper, (paper%heading))
    paper%line = paper%line + 1
    call put(" "//trim(row))
  end subroutine print_row

  subroutine put(line)
    character(len=*), intent(in) :: line
    character(len=300) :: message
    integer :: status

    write (output_unit, "(a)", iostat=status, iomsg=message) line
    if (status /= 0) call fail("the listing cannot be written: "//trim(message))
  end subroutine put
end module jbff_listing
