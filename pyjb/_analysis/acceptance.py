"""What a report says: the measurements, their verdict, and how they came about."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from pyjb._analysis.metrics import Metrics
from pyjb._analysis.specification import Finding, Specification
from pyjb._analysis.subjects import Subject
from pyjb._core.settings import Settings
from pyjb._scans.scan import Scan, provenance_of


class Measurement(NamedTuple):
    """At one frequency."""

    subject: Subject
    found: Metrics
    findings: Sequence[Finding] = ()

    def warnings(self) -> list[str]:
        """Those of its estimate, or of its pattern's file."""
        if isinstance(self.subject, Scan):
            return [*self.found.quality.warnings] if self.found.quality else []
        notes = [text for key, text in self.subject.settings.items() if key.startswith("warning ")]
        return [*notes, *(self.subject.quality.warnings if self.subject.quality else ())]


class Dossier(NamedTuple):
    title: str
    measurements: Sequence[Measurement]
    settings: Settings
    limits: Specification = ()
    about: Mapping[str, str] = {}  # who, what and when
    warnings: Sequence[str] = ()  # all that the run gave
    command: str = ""
    checksums: Mapping[str, str] = {}

    @property
    def findings(self) -> list[Finding]:
        return [each for measurement in self.measurements for each in measurement.findings]

    def all_warnings(self) -> list[str]:
        held = [text for each in self.measurements for text in each.warnings()]
        for subject, *_ in self.measurements:
            if isinstance(subject, Scan) and (layout := provenance_of(subject).layout):
                held += layout.warnings
        unsaid = [text for text in held if not any(said.endswith(text) for said in self.warnings)]
        return list(dict.fromkeys([*self.warnings, *unsaid]))
