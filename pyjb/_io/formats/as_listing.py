"""A format's pattern as the listing that `compare` judges to its digits."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from pyjb._core.pattern import AnyPattern
from pyjb._io.format import InputFile
from pyjb._io.frequencies import pick_one_pattern
from pyjb._io.old.listing import Listing, listing_from_pattern


def listing_by(
    read: Callable[[InputFile], Sequence[AnyPattern]], digits: int
) -> Callable[[InputFile], Listing]:
    def read_listing(file: InputFile) -> Listing:
        return replace(listing_from_pattern(pick_one_pattern(file, read(file))), _digits=digits)

    return read_listing
