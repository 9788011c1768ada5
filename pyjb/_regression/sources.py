"""What can be compared: patterns, listings, and the files that say what they are."""

from collections.abc import Mapping
from typing import Any

from pyjb._core.errors import InputError, option
from pyjb._core.pattern import AnyPattern, Pattern, ScalarPattern, listing_of
from pyjb._io.format import InputFile
from pyjb._io.formats import identify
from pyjb._io.listings.listing import Listing, listing_from_pattern
from pyjb._io.listings.reading import read_listing
from pyjb._io.options import FileOptions
from pyjb._io.patterns import read_one_pattern
from pyjb._io.text import FileName, check_path


def as_pattern(source: AnyPattern | FileName, set: int | None = None) -> AnyPattern:
    if isinstance(source, (Pattern, ScalarPattern)):
        return source
    return read_one_pattern(InputFile(check_path(source), FileOptions(set=set)))


def as_listing(source: AnyPattern | Listing | FileName, set: int | None = None) -> Listing:
    if isinstance(source, Listing):
        return source
    if not isinstance(source, (Pattern, ScalarPattern)):
        file = InputFile(check_path(source), FileOptions(set=set))
        if (read := identify(file).read_listing) is not None:
            return read(file)
        source = read_one_pattern(file)
    return listing_of(source) or listing_from_pattern(source)


def load_listing(path: FileName, layout: Mapping[str, Any], set: int | None = None) -> Listing:
    """`layout` has the keywords of `read_listing`, or none for a file that says what it is."""
    if layout and "columns" not in layout:
        raise InputError(f"{option(min(layout))} is of use only with {option('columns')}")
    return read_listing(path, **layout) if layout else as_listing(path, set)
