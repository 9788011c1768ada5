# Relative paths, because meson refuses an absolute one inside the checkout, such as a local .venv.
include_paths = run_command(
  python, '-c',
  'import os, sys, numpy, numpy.f2py\n' +
  'for path in numpy.get_include(), numpy.f2py.get_include():\n' +
  '    print(os.path.relpath(os.path.realpath(path), os.path.realpath(sys.argv[1])))',
  meson.current_source_dir(),
  check: true,
).stdout().strip().splitlines()
numpy_includes = include_directories(include_paths)

f2py_runtime = static_library(
  'f2py_runtime',
  include_paths[1] / 'fortranobject.c',
  '../machine/cpu_level.c',
  include_directories: numpy_includes,
  dependencies: python.dependency(),
  gnu_symbol_visibility: 'hidden',
)

# Only the module's entry point is exported: calls inside a level are then direct,
# and can never be bound to the same names in another level.
exports = meson.current_source_dir() / 'exports.map'
link_args = fortran.get_supported_link_arguments('-Wl,--version-script=' + exports)

foreach level, build : cpu_levels
  name = '_kernel_' + level
  signatures = configure_file(
    input: 'kernel.pyf.in',
    output: name + '.pyf',
    configuration: {'level': level},
  )
  wrapper = custom_target(
    input: signatures,
    output: name + 'module.c',
    command: [python, '-m', 'numpy.f2py', '@INPUT@', '--quiet', '--build-dir', '@OUTDIR@'],
  )
  python.extension_module(
    name,
    [kernel_sources, outer_sources, one_level, build['width'], 'shims.f90', wrapper],
    fortran_args: library_args + build['args'],
    include_directories: [numpy_includes, includes],
    dependencies: openmp,
    link_with: [f2py_runtime, geometry[level]],
    link_args: link_args,
    link_language: 'fortran',
    install: true,
    subdir: 'pyjb/_fortran',
  )
endforeach
