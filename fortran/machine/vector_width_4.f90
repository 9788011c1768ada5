!> The register width for AVX2. A build takes one such file.
!> The width changes how loops are tiled, not the order of any sum.
module jb_vector_width
  implicit none (type, external)
  private

  integer, parameter, public :: vector_width = 4
end module jb_vector_width
