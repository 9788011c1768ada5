!> The working precision, and the layout that all vector loops share.
module jb_constants
  use, intrinsic :: iso_fortran_env, only: real64
  implicit none (type, external)
  private

  integer, parameter, public :: wp = real64
  real(wp), parameter, public :: pi = 3.14159265358979323846264338327950288_wp

  !> Rings, harmonics or directions that are worked side by side, on every CPU.
  integer, parameter, public :: lanes = 8
  !> C and D travel through the inner loops as four reals: Re C, Im C, Re D, Im D.
  integer, parameter, public :: parts = 4
  !> A register tile is parts x tile vectors, which fits even in 16 registers.
  integer, parameter, public :: tile = 3
end module jb_constants
