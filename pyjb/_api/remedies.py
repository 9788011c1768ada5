"""The steps that take settings of their own."""

from pyjb._io.calibrations import read_calibration
from pyjb._io.text import FileName, check_path
from pyjb._scans.calibration import Calibration
from pyjb._steps.calibrating import Calibrate
from pyjb._steps.step import Measured, take_step


def calibrate(scan: Measured, calibration: Calibration | FileName | None = None) -> Measured:
    """Corrects the positions of a misaligned scanner's samples.

    It changes nothing, and warns, if the offsets cannot be determined or do not suit the scan.

    Parameters
    ----------
    scan : Scan or Samples
        On a grid, in the order of measurement.
    calibration : Calibration, str or path, optional
        From another scan of this scanner. By default it is found from this one.

    Returns
    -------
    Scan or Samples
        A scan whose samples were moved is reconstructed. Its history gives the offsets.
    """
    if calibration is not None and not isinstance(calibration, Calibration):
        calibration = read_calibration(check_path(calibration))
    return take_step(Calibrate(calibration), scan)
