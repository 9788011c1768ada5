"""Expected values that owe nothing to pyjb: closed forms and direct sums. Lengths are in λ."""

import numpy as np
from scipy.special import jv

K = 2 * np.pi
PAPER_GRIDS = [(64, 125), (128, 63), (32, 121), (64, 43)]

# Amplitude, centre, waist parameter b, and the θ and φ of the axis.
BEAMS = [
    (1, (1, 0.5), 6, (0, 0)),
    (0.5j, (-2, 1), 5, (14, 115)),
    (0.3, (0, -2), 4, (9, -57)),
]
BEAM_PLANE = 4


def assert_close(found, expected, of_peak):
    """The relative tolerance is zero, and the absolute one is `of_peak` times the peak."""
    expected = np.asarray(expected)
    assert np.shape(found) == expected.shape
    np.testing.assert_allclose(
        found, expected, rtol=0, atol=of_peak * np.abs(expected).max(), equal_nan=False
    )


def db(level):
    return 10 ** (level / 20)


def noise(shape, seed=0):
    return np.random.default_rng(seed).standard_normal((*shape, 2)).view(complex)[..., 0]


def scattered(count, widest_deg, seed=0):
    rng = np.random.default_rng(seed)
    return rng.uniform(-widest_deg, widest_deg, count), rng.uniform(-180, 360, count)


def unit_vector(theta_deg, phi_deg):
    theta, phi = np.radians(np.broadcast_arrays(theta_deg, phi_deg), dtype=float)
    return np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])


def nodes(grid):
    """r_j and φ_jl, from the grid's own numbers alone."""
    inward = 1 - np.arange(grid.rings + 1) / grid.rings
    skew = 0 * inward if grid.arm is None else inward * np.arcsin(grid.radius / (2 * grid.arm))
    r = inward if grid.arm is None else 2 * grid.arm / grid.radius * np.sin(skew)
    angle = 2 * np.pi * np.arange(grid.arcs) / grid.arcs - skew[:, None]
    return r, np.radians(grid.start_deg) + (-angle if grid.mirrored else angle)


def direct_sum(grid, field, theta_deg, phi_deg):
    """The samples with the paper's weights, summed with no series."""
    r, angle = nodes(grid)
    weights = np.zeros_like(r)
    weights[1:-1] = r[1:-1] * (r[1:-1] - r[2:]) * 2 * np.pi / grid.arcs
    x, y = K * grid.radius * r[:, None] * np.array([np.cos(angle), np.sin(angle)])
    u, v, _ = unit_vector(theta_deg, phi_deg)
    weighted = weights[:, None] * field
    sums = [np.sum(weighted * np.exp(1j * (x * a + y * b))) for a, b in np.broadcast(u, v)]
    return np.reshape(sums, u.shape)


def tapered_aperture(grid):
    r, angle = nodes(grid)
    return (0.3 + 0.7 * (1 - r[:, None] ** 2) ** 2) * np.ones_like(angle)


def tapered_aperture_pattern(radius, theta_deg):
    """By Sonine's integral."""
    x = np.maximum(np.abs(K * radius * np.sin(np.radians(theta_deg))), 1e-20)
    return 2 * np.pi * (0.3 * jv(1, x) / x + 0.7 * 8 * jv(3, x) / x**3)


def sources():
    for amplitude, centre, b, axis in BEAMS:
        yield amplitude * np.exp(-K * b), np.array([*centre, 0]) - 1j * b * unit_vector(*axis)


def beams(grid):
    """Three complex-source beams on the plane z = BEAM_PLANE."""
    field = 0
    for amplitude, (x0, y0, z0) in sources():
        distance = np.sqrt((grid.x - x0) ** 2 + (grid.y - y0) ** 2 + (BEAM_PLANE - z0) ** 2)
        field = field + amplitude * np.exp(-1j * K * distance) / distance
    return field


def beams_pattern(radius, theta_deg, phi_deg):
    """Their transform over the whole plane, on the scale of f."""
    u, v, w = unit_vector(theta_deg, phi_deg)
    waves = sum(a * np.exp(1j * K * (u * x + v * y + w * z)) for a, (x, y, z) in sources())
    return waves * np.exp(-1j * K * w * BEAM_PLANE) / (1j * w) / radius**2
