"""How a file is understood."""

from collections.abc import Mapping
from typing import Any

from pyjb._core.errors import InputError, OptionNeededError
from pyjb._core.pattern import peak_text, stored_components
from pyjb._core.series import Coefficients
from pyjb._io.format import Facts, InputFile
from pyjb._io.formats import identify
from pyjb._io.formats.archive import restore
from pyjb._io.frequencies import described_frequencies
from pyjb._io.patterns import patterns_in
from pyjb._io.text import FileName, check_path
from pyjb._pipeline.options import ScanOptions
from pyjb._pipeline.route import read_measurements
from pyjb._scans.layout import find_layout
from pyjb._scans.recognise import gather
from pyjb._steps.building import is_fit_needed


def describe_file(path: FileName, reading: Mapping[str, Any] | None = None) -> dict[str, str]:
    """Says how a file is understood, as `pyjb info` does.

    Parameters
    ----------
    path : str or path
        Samples, a pattern or coefficients, in any format.
    reading : dict, optional
        Keywords of `read_scan`.

    Returns
    -------
    dict of str
        Its `format`, what it `holds`, its `frequency`, `grid` and so on, as far as it could be
        read. If it could not be, `needs` names the option that it lacks, or `error` the fault.

    Examples
    --------
    >>> pyjb.describe_file("pyjb/_demo_data/scan.csv")["frequency"]
    '1.5 GHz'
    """
    options = ScanOptions(**(reading or {}))
    file = InputFile(check_path(path), options, {"file": str(path)})
    try:
        file.facts["holds"] = holds = identify(file).holds(file)
        if holds == "scan":
            file.facts.update(_describe_samples(file, options))
        elif holds == "pattern":
            file.facts.update(_describe_patterns(file))
        else:
            file.facts.update(_describe_coefficients(file))
    except OptionNeededError as error:
        file.facts["needs"] = str(error)
    except InputError as error:
        # What was understood up to the fault is what helps to mend it.
        file.facts["error"] = str(error)
        file.facts.pop("holds", None)
    return file.facts


def _describe_samples(file: InputFile, options: ScanOptions) -> Facts:
    for samples in read_measurements(file, options, is_one=False):
        layout = find_layout(samples)
        if is_fit_needed(layout, options.reconstruct, lambda: False):
            history = (*samples.history, *layout.warnings, "they will be reconstructed")
        else:
            history = gather(samples, layout).history
    return {"grid": layout.description} | ({"samples": "; ".join(history)} if history else {})


def _describe_patterns(file: InputFile) -> Facts:
    patterns = patterns_in(file)
    first = patterns[0]
    angles = {"theta": first.theta_deg, "phi": first.phi_deg}
    return {
        "frequency": described_frequencies([pattern.frequency for pattern in patterns]),
        "field": " and ".join(stored_components(first)),
        **{name: f"{each.min():g} to {each.max():g} degrees" for name, each in angles.items()},
        "peak": peak_text(first),
    }


def _describe_coefficients(file: InputFile) -> Facts:
    series = restore(file)
    assert isinstance(series, Coefficients)
    terms = f"N {series.terms.n_max}, M {series.terms.m_max}"
    return {"terms": terms, "grid": repr(series.grid), "wavelength": f"{series.wavelength:.15g}"}
