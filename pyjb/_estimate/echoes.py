"""Stray waves, by which planes differ. A fit measures them, and its scan keeps them."""

from pyjb._core.range_limits import Term
from pyjb._estimate.evidence import ErrorTerm

REFLECTIONS = ErrorTerm(
    "reflections",
    "multiple reflections",
    Term.REFLECTIONS,
    lambda evidence: None,
    lambda scan: "the planes differ where the field is strong, as by echoes from the antenna",
)
ROOM = ErrorTerm(
    "room",
    "room scattering",
    Term.ROOM,
    lambda evidence: None,
    lambda scan: "the planes differ where the field is weak, as by waves from the room",
)
