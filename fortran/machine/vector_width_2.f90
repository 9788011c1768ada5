!> The register width for SSE2, NEON and any other 128-bit unit. A build takes one such file.
!> The width changes how loops are tiled, not the order of any sum.
module jb_vector_width
  implicit none (type, external)
  private

  integer, parameter, public :: vector_width = 2
end module jb_vector_width
