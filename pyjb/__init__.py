"""Far-field antenna patterns from near-field ring scans, by the Jacobi-Bessel series."""

import lazy_loader as _lazy

# Each name of __init__.pyi is imported when it is first used, so that `import pyjb` is quick.
__getattr__, __dir__, _names = _lazy.attach_stub(__name__, __file__)
__all__ = [name for name in _names if name not in ("fortran", "old", "plot", "port")]
