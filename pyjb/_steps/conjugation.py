"""The step for a receiver with the other convention of time."""

from pyjb._core.options import SWITCH, Option
from pyjb._scans.samples import Samples, measured_components, with_fields
from pyjb._steps.step import Measured, Step, take_step


class Conjugate(Step):
    option = Option(SWITCH, "conjugate the samples, for a receiver whose time goes as exp(-iwt)")
    order = 10

    def apply(self, samples: Samples) -> tuple[Samples, str]:
        fields = {name: field.conj() for name, field in measured_components(samples).items()}
        return with_fields(samples, fields), "conjugated"


def conjugate(scan: Measured) -> Measured:
    """Corrects for a receiver whose time goes as exp(-iωt).

    Parameters
    ----------
    scan : Scan or Samples

    Returns
    -------
    Scan or Samples
        The complex conjugate.
    """
    return take_step(Conjugate(), scan)
