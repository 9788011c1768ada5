# Linked to the static library, so that it runs from any prefix.
executable(
  'jbff',
  ['cards.f90', 'deck.f90', 'listing.f90', 'jbff.f90'],
  fortran_args: library_args,
  link_with: jacobi_bessel.get_static_lib(),
  dependencies: openmp,
  install: true,
)
