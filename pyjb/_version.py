"""The version, which meson.build repeats."""

__version__ = "0.1.0"
