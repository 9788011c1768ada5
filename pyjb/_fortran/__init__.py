"""The Fortran kernel: finding it, calling it, and its three stages."""
