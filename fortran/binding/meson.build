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

# A cross build cannot ask Windows' Python about itself, so it is given that Python's library.
windows_library = get_option('windows_library')
if windows_library == ''
  python_dependency = python.dependency()
else
  windows_python = import('fs').parent(import('fs').parent(windows_library))
  numpy_includes = include_directories(
    windows_python / 'Lib/site-packages/numpy/_core/include', include_paths[1],
  )
  python_dependency = declare_dependency(
    include_directories: include_directories(windows_python / 'include'),
    link_args: windows_library,
  )
endif
if host_machine.system() == 'windows'
  python_dependency = declare_dependency(dependencies: python_dependency, compile_args: '-DMS_WIN64')
endif

f2py_runtime = static_library(
  'f2py_runtime',
  include_paths[1] / 'fortranobject.c',
  '../machine/cpu_level.c',
  include_directories: numpy_includes,
  dependencies: python_dependency,
  gnu_symbol_visibility: 'hidden',
)

# Only the module's entry point is exported: calls inside a level are then direct,
# and can never be bound to the same names in another level.
exports = meson.current_source_dir() / 'exports.map'
link_args = fortran.get_supported_link_arguments('-Wl,--version-script=' + exports)
if host_machine.system() == 'windows'
  # With its runtime inside it, the module needs no DLL of the compiler's.
  link_args = ['-static']
endif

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
  sources = [kernel_sources, outer_sources, one_level, build['width'], 'shims.f90', wrapper]
  details = {
    'fortran_args': library_args + build['args'],
    'include_directories': [numpy_includes, includes],
    'dependencies': [openmp, python_dependency],
    'link_with': [f2py_runtime, geometry[level]],
    'link_args': link_args,
    'link_language': 'fortran',
  }
  if windows_library == ''
    python.extension_module(name, sources, kwargs: details, install: true, subdir: 'pyjb/_fortran')
  else
    shared_module(name, sources, kwargs: details, name_prefix: '', name_suffix: 'pyd')
  endif
endforeach
