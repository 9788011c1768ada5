"""A pattern as xarray's labelled arrays."""

from typing import Any

import numpy as np

from pyjb._core.errors import InputError
from pyjb._core.pattern import SampledPattern, isotropic_of, offered_components


def to_dataset(pattern: SampledPattern) -> Any:  # noqa: ANN401
    try:
        import xarray
    except ImportError:
        raise InputError("to_xarray needs xarray: pip install xarray") from None

    shape = pattern.theta_deg.shape
    dims = [f"axis_{index}" for index in range(len(shape))]
    angles = {"theta_deg": pattern.theta_deg, "phi_deg": pattern.phi_deg}
    coordinates: dict[str, Any] = {}
    for name, values in angles.items():
        varying = [axis for axis in range(len(shape)) if np.ptp(values, axis).any()]
        if not varying:
            coordinates[name] = values.flat[0]
        elif len(varying) == 1 and dims[varying[0]] not in angles:
            dims[varying[0]] = name
            coordinates[name] = np.moveaxis(values, varying[0], 0).reshape(shape[varying[0]], -1)[
                :, 0
            ]
    coordinates |= {
        name: (dims, values) for name, values in angles.items() if name not in coordinates
    }
    held = {
        name: getattr(pattern, name) for name in (*offered_components(pattern), "valid", "error")
    }
    details = {"frequency_hz": pattern.frequency, "isotropic": isotropic_of(pattern)}
    details |= pattern.settings  # type: ignore[arg-type]
    return xarray.Dataset(
        {name: (dims, values) for name, values in held.items() if values is not None},
        coordinates,
        {name: value for name, value in details.items() if value is not None},
    )
