"""For the results of old programs: reading them, and finding how they were computed."""

from pyjb._io.formats.jbff import JbffListing, read_jbff_listing
from pyjb._io.jbff_deck import write_jbff_input
from pyjb._io.listings.listing import Listing
from pyjb._io.listings.reading import read_listing
from pyjb._regression.add_case import add_case
from pyjb._regression.check import CaseResult, check
from pyjb._regression.explain import Explanation, explain

__all__ = [
    "CaseResult",
    "Explanation",
    "JbffListing",
    "Listing",
    "add_case",
    "check",
    "explain",
    "read_jbff_listing",
    "read_listing",
    "write_jbff_input",
]
