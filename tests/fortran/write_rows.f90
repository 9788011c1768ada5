!> Writes rows of three numbers as a Fortran program does, so that readers meet the real thing.
!> Input: the FORMAT or "single" or "double"; the byte order; rows to a record; the rows.
program write_rows
  use, intrinsic :: iso_fortran_env, only: real32, real64
  implicit none (type, external)
  character(len=200) :: form, order
  real(real64), allocatable :: rows(:, :)
  integer :: unit, count, each, i

  read (*, "(a)") form, order
  read (*, *) count, each
  allocate (rows(3, count))
  read (*, *) rows
  if (form == "single" .or. form == "double") then
    open (newunit=unit, file="old.dat", form="unformatted", convert=order, action="write")
  else
    open (newunit=unit, file="old.dat", action="write")
  end if
  do i = 1, count, each
    associate (record => rows(:, i:min(i + each - 1, count)))
      select case (form)
      case ("single")
        write (unit) real(record, real32)
      case ("double")
        write (unit) record
      case ("*")
        write (unit, *) record
      case default
        write (unit, form) record
      end select
    end associate
  end do
  close (unit)
end program write_rows
