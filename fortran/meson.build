fortran = meson.get_compiler('fortran')
openmp = dependency('openmp', language: 'fortran', required: get_option('openmp'))

# An angle's last bit is magnified by ka, so these files fuse no multiply with an add:
# every CPU level then works on the very same nodes and directions.
geometry_sources = files(
  'problem/constants.f90',
  'problem/directions.f90',
  'problem/grid.f90',
  'problem/ring_weights.f90',
  'problem/settings.f90',
  'problem/status.f90',
  'problem/terms.f90',
  'machine/workspace.f90',
)
exact_sources = files('numerics/gauss.f90', 'numerics/peaks.f90', 'numerics/trigonometry.f90')

one_level = files('machine/one_level.f90')
thread_sources = files(
  openmp.found() ? 'machine/openmp.f90' : 'machine/counted_threads.f90',
  'machine/threads.f90',
)

outer_sources = files(
  'jacobi_bessel.f90',
  'interfaces.f90',
  'far_field/probe.f90',
  'far_field/vector_field.f90',
  'plain/double.f90',
  'plain/misprints.f90',
  'plain/run_double.f90',
  'plain/run_single.f90',
  'plain/single.f90',
)

kernel_sources = files(
  'transform.f90',
  'stages/coefficient_sum.f90',
  'stages/ring_dft.f90',
  'stages/series_summation.f90',
  'summation/cell_moments.f90',
  'summation/cones.f90',
  'summation/cuts.f90',
  'summation/hankel.f90',
  'summation/interpolated.f90',
  'summation/method.f90',
  'summation/polar_lookup.f90',
  'summation/projection.f90',
  'summation/radial_sum.f90',
  'summation/scattered.f90',
  'numerics/bessel.f90',
  'numerics/butterflies.f90',
  'numerics/condensed_rule.f90',
  'numerics/fft.f90',
  'numerics/jacobi.f90',
  'numerics/kaiser_bessel.f90',
  'numerics/profiles.f90',
  'numerics/radial_rule.f90',
  'numerics/steering.f90',
  'machine/tiles.f90',
  'machine/transpose.f90',
)

# Never -ffast-math: the range reduction and the checks for NaN rely on IEEE arithmetic.
# -frecursive keeps local arrays off static storage when OpenMP is absent.
library_args = fortran.get_supported_arguments('-fopenmp-simd', '-frecursive', '-Wtrampolines')
library_args += fortran.get_supported_arguments('-fno-semantic-interposition')
# Otherwise the loops that fill a register tile become calls of memset and memcpy.
library_args += fortran.get_supported_arguments('-fno-tree-loop-distribute-patterns')
# gfortran suspects the bounds of every array that is allocated with stat=.
library_args += fortran.get_supported_arguments('-Wno-maybe-uninitialized')

# Windows aligns the stack to 16 bytes, and GCC would spill wider vectors as if it did more.
if host_machine.system() == 'windows'
  library_args += fortran.get_supported_arguments('-Wa,-muse-unaligned-vector-move')
endif

# Each level's flags match what machine/cpu_level.c asks of the CPU.
cpu_levels = {'baseline': {'width': files('machine/vector_width_2.f90'), 'args': []}}
avx2_args = ['-mavx2', '-mfma']
avx512_args = avx2_args + ['-mavx512f', '-mavx512dq', '-mavx512vl', '-mprefer-vector-width=512']
# Generic tuning reloads a tile's operands for every multiply-add. This adds no instructions.
avx512_args += '-mtune=skylake-avx512'
if host_machine.cpu_family() == 'x86_64' and fortran.has_multi_arguments(avx512_args)
  cpu_levels += {
    'avx2': {'width': files('machine/vector_width_4.f90'), 'args': avx2_args},
    'avx512': {'width': files('machine/vector_width_8.f90'), 'args': avx512_args},
  }
endif

exact_args = fortran.get_supported_arguments('-ffp-contract=off')
includes = include_directories('flat', 'plain')

level = get_option('cpu_level')
has_every_level = level == 'auto' and cpu_levels.keys().length() > 1
level = level == 'auto' ? 'baseline' : level
assert(level in cpu_levels, 'This compiler and machine cannot build the CPU level ' + level)

geometry = {}
foreach name : get_option('python') ? cpu_levels.keys() : [level]
  geometry += {
    name: static_library(
      'geometry_' + name,
      [geometry_sources, exact_sources, thread_sources],
      fortran_args: library_args + cpu_levels[name]['args'] + exact_args,
      dependencies: openmp,
      pic: true,
    ),
  }
endforeach

subdir(get_option('python') ? 'binding' : 'library')
