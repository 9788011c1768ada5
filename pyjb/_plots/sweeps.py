"""A sweep's response in time."""

from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from pyjb._core.errors import InputError
from pyjb._core.keywords import with_shared_keywords
from pyjb._plots.canvas import new_axes, require_floor
from pyjb._scans.samples import Samples
from pyjb._scans.scan import Scan
from pyjb._scans.sweep import Sweep
from pyjb._steps.gating import GateArgument, check_gate, choose_gate, sweep_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@with_shared_keywords
def time_response(
    scans: Sequence[Scan | Samples],
    times: GateArgument = "auto",
    *,
    floor_db: float = -60,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draws a sweep's mean power against time, with the gate on it.

    Parameters
    ----------
    scans : list of Scan or Samples
        One for each frequency.
    times : "auto" or (float, float)
        As for `pyjb.gate`. If "auto" finds no gate, the title says so.
    floor_db : float
        The lowest level shown, from the peak.
    {axes}
    """
    require_floor(floor_db)
    sweep, gate = Sweep(sweep_of(scans)), check_gate("times", times)
    shown = None if isinstance(gate, str) else gate
    with suppress(InputError):
        shown = shown or choose_gate(sweep, "auto")
    # The response repeats, and is drawn from a little before the gate or the peak.
    first = (sweep.peak_time - 2 * sweep.cell if shown is None else shown.start) - 2 * sweep.cell
    nanoseconds = 1e9 * (first + (sweep.times - first) % sweep.period)
    order, ax = np.argsort(nanoseconds), ax or new_axes()
    for label, power in {"under a window": sweep.response, "sharpened": sweep.powers}.items():
        ax.plot(nanoseconds[order], 10 * np.log10(power[order] / power.max() + 1e-30), label=label)
    if shown is not None:
        ax.axvspan(1e9 * shown.start, 1e9 * shown.stop, color="tab:green", alpha=0.15, label="kept")
    ax.set_title(f"gate from {shown}" if shown else "no gate parts an echo", fontsize="small")
    ax.set(xlabel="time on the axis (ns)", ylabel="power (dB)", ylim=(floor_db, 3))
    ax.grid(alpha=0.3)
    ax.legend(fontsize="small")
    return ax
