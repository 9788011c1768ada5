library_sources += files('arguments.f90', 'double.f90', 'fortran77.f90', 'single.f90')
flat_includes = include_directories('.')
install_headers('jacobi_bessel.h', subdir: 'jacobi-bessel')
