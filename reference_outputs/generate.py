"""Writes the cases beside this file, from closed forms and mpmath: `make references`."""

import json
import shutil
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import NamedTuple

from mpmath import mp, mpc, mpf

import formulas
from formulas import Field, Job, Table

HERE = Path(__file__).parent
NEC = HERE.parent / "pyjb" / "_demo_data"
BY_MPMATH = "each stage's formula summed in 30 digits by mpmath, in generate.py"

Directions = list[tuple[float, float]]


class Stages(NamedTuple):
    r: Table
    c: Table
    d: Table
    f: list[mpc]


def by_formulas(job: Job, field: Field, directions: Directions) -> Stages:
    r = formulas.ring_dft(job, field)
    c, d = formulas.coefficient_sum(job, r)
    return Stages(r, c, d, [formulas.series_summation(job, c, d, *angles) for angles in directions])


def cuts(first: float, step: float, count: int, *phi_deg: float) -> Directions:
    return [(round(first + i * step, 9), phi) for phi in phi_deg for i in range(count)]


def write_table(path: Path, notes: str, keys: str, stems: list[str], rows: Iterable[tuple]) -> None:
    """A row is its keys, and then a complex value for each stem."""
    lines = [notes + ",".join([keys, *(f"{stem}_re,{stem}_im" for stem in stems)])]
    for row in rows:
        parts = (float(mp.chop(p, 1e-25)) for z in row[-len(stems) :] for p in (z.real, z.imag))
        lines.append(",".join(map(str, [*row[: -len(stems)], *parts])))
    path.write_text("\n".join(lines) + "\n")


def write_case(
    name: str, job: Job, directions: Directions, stages: dict[str, Stages], **settings: object
) -> None:
    """`stages` are by axis, "x" or "y"."""
    folder, each = HERE / name, list(stages.values())
    write_table(
        folder / "harmonics.csv",
        "",
        "j,n",
        [f"r{axis}" for axis in stages],
        ((*key, *(s.r[key] for s in each)) for key in each[0].r),
    )
    write_table(
        folder / "coefficients.csv",
        "",
        "n,m",
        [f"{letter}{axis}" for axis in stages for letter in "cd"],
        ((*key, *(table[key] for s in each for table in (s.c, s.d))) for key in job.pairs),
    )
    write_table(
        folder / "pattern.csv",
        "# format: pyjb pattern 1\n",
        "theta_deg,phi_deg",
        [f"f{axis}" for axis in stages],
        ((*angles, *(s.f[i] for s in each)) for i, angles in enumerate(directions)),
    )
    of_job = {"terms": job.terms, "rule": job.rule, "steer_deg": job.steer_deg}
    text = json.dumps({"format": "pyjb case 1", **of_job, "tolerance": 1e-13, **settings}, indent=2)
    (folder / "case.json").write_text(text + "\n")
    print(name)


def write_scan(name: str, job: Job, field_at: Callable[[mpf, mpf], mpc], decimals: int) -> Field:
    """At a wavelength of 1 cm. It gives the samples as they were written."""
    field, rows = [], []
    for j in range(job.rings + 1):
        field.append([])
        for arc in range(job.arcs):
            r, angle = job.r(j), job.angle(j, arc)
            exact, point = mpc(field_at(r, angle)), job.radius * r * mp.expj(angle)
            field[j].append(mpc(*(round(float(p), decimals) for p in (exact.real, exact.imag))))
            rows.append(
                (*(round(float(p), 5) + 0.0 for p in (point.real, point.imag)), field[j][-1])
            )
    (HERE / name).mkdir(exist_ok=True)
    notes = "# format: pyjb scan 1\n# frequency: 29.9792458 GHz\n"
    write_table(HERE / name / "scan.csv", notes, "x_cm,y_cm", ["ex"], rows)
    return field


def lopsided(r: mpf, angle: mpf) -> mpc:
    """Off centre and astigmatic, so that a wrong sign or a mirror shows."""
    x, y = r * mp.cos(angle), r * mp.sin(angle)
    return mp.exp(-2 * (x - 0.2) ** 2 - 3 * (y + 0.1) ** 2 + 1j * (0.8 * x * y + 0.5 * x**3))


def paper_cases() -> None:
    """The grids and terms of the paper's Table 1, and a steered beam like that of its Fig. 3."""
    source = f"A synthetic aperture; {BY_MPMATH}."
    for rings, arcs, terms in (64, 125, 10), (128, 63, 5), (32, 121, 10), (64, 43, 5):
        name, directions = f"paper_{rings}x{arcs}", cuts(-2.5, 0.05, 101, 30)
        job = Job(mpf(60), mpf(60), rings, arcs, (terms, terms), "paper")
        field = write_scan(name, job, lopsided, 5)
        write_case(name, job, directions, {"x": by_formulas(job, field, directions)}, source=source)

    job = Job(mpf(60), mpf(60), 32, 63, (10, 10), "paper", (5, 40))
    tilt, directions = job.ka * mp.sin(mp.radians(5)), cuts(2.5, 0.1, 51, 40, 45)

    def tilted(r: mpf, angle: mpf) -> mpc:
        return lopsided(r, angle) * mp.expj(-tilt * r * mp.cos(angle - mp.radians(40)))

    stages = by_formulas(job, write_scan("steered_beam", job, tilted, 5), directions)
    write_case("steered_beam", job, directions, {"x": stages}, source=source)


def closed_form_case(name: str, job: Job, c: Table, d: Table, **settings: object) -> None:
    """A field that is a few terms of the series has those as its coefficients."""
    c, d = ({key: mpc(table.get(key, 0)) for key in job.pairs} for table in (c, d))

    def profile(table: Table, n: int, r: mpf) -> mpc:
        return mp.fsum(v * formulas.jacobi(n, m, r) for (k, m), v in table.items() if k == n and v)

    def field_at(r: mpf, angle: mpf) -> mpc:
        return mp.fsum(
            profile(c, n, r) * mp.cos(n * angle) + profile(d, n, r) * mp.sin(n * angle)
            for n in range(job.terms[0] + 1)
        )

    write_scan(name, job, field_at, 17)
    harmonics = {}
    for j, n in product(range(job.rings + 1), range(-job.terms[0], job.terms[0] + 1)):
        both = profile(c, abs(n), job.r(j)) + 1j * mp.sign(n) * profile(d, abs(n), job.r(j))
        harmonics[j, n] = job.arcs * both * mp.expj(n * job.skew(j)) / (2 if n else 1)
    directions = cuts(-80, 2, 81, 25)
    f = [formulas.series_summation(job, c, d, *angles) for angles in directions]
    write_case(name, job, directions, {"x": Stages(harmonics, c, d, f)}, **settings)


def closed_form_cases() -> None:
    closed_form_case(
        "plane_polar",
        Job(mpf(8), None, 16, 24, (4, 4), "accurate"),
        {(0, 0): 0.5, (0, 2): 0.125j, (1, 1): -0.25, (3, 1): 0.0625},
        {(1, 0): 0.25j, (2, 1): 0.125},
        source="Closed forms: six terms of the series, which the rule integrates exactly.",
    )
    # 0.3 + 0.7 (1 - r²)² in Legendre polynomials of 1 - 2r².
    shares = [mpf("0.3") + mpf("0.7") / 3, mpf("0.7") / 2, mpf("0.7") / 6]
    closed_form_case(
        "tapered_aperture",
        Job(mpf(60), mpf(60), 32, 43, (2, 6), "accurate"),
        {(0, m): share / mp.sqrt(2 * (2 * m + 1)) for m, share in enumerate(shares)},
        {},
        source="Closed forms for 0.3 + 0.7 (1 - r^2)^2. The tolerance is the rule's own error.",
        tolerance=1e-9,
    )


def nec_cases() -> None:
    lines = (NEC / "scan.csv").read_text().splitlines()[3:]
    rows = [[float(cell) for cell in line.split(",")] for line in lines]
    fields = {
        axis: [[mpc(*row[at : at + 2]) for row in rows[64 * j :][:64]] for j in range(37)]
        for axis, at in (("x", 2), ("y", 4))
    }
    per_metre = mpf("1.5e9") / 299792458
    job = Job(3 * per_metre, mpf("2.7") * per_metre, 36, 64, (32, 48), "accurate")

    def write(name: str, job: Job, directions: Directions, **settings: object) -> None:
        (HERE / name).mkdir(exist_ok=True)
        shutil.copy(NEC / "scan.csv", HERE / name)
        stages = {axis: by_formulas(job, field, directions) for axis, field in fields.items()}
        write_case(name, job, directions, stages, **settings)

    write(
        "nec_array",
        job,
        cuts(-60, 2, 61, 30),
        source=f"A dipole array simulated by NEC-2, with NEC-2's own far field; {BY_MPMATH}.",
        outside={"file": "far_field.csv", "tolerance_db": -58},
    )
    shutil.copy(NEC / "far_field.csv", HERE / "nec_array")
    write(
        "nec_old_listing",
        replace(job, terms=(5, 8), rule="paper", steer_deg=(12, 30), skew_sign=1),
        cuts(-12.75, 0.5, 100, 30),
        as_printed=["skew-sign"],
        source=f"The same scan; {BY_MPMATH}. The listing is not historical: a single-precision "
        "FORTRAN 77 program, written as a stand-in for an old one, printed it.",
        outside={"file": "old_listing.txt", "columns": "theta,re,im", "phi_deg": 30},
    )


if __name__ == "__main__":
    paper_cases()
    closed_form_cases()
    nec_cases()
