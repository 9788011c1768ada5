"""Runs nec2c on the decks here, and keeps what the tests need of its output."""

import re
import subprocess
import tempfile
from pathlib import Path

import numpy as np

HERE = Path(__file__).parent


DEMO = HERE.parents[1] / "pyjb/_demo_data/antenna.nec"


def solved(deck):
    return run(deck.read_text())


def run(cards):
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "in").write_text(cards)
        subprocess.run(["nec2c", "-i", "in", "-o", "out"], cwd=folder, check=True)
        return (Path(folder) / "out").read_text()


def rows_under(heading, listing):
    section = re.split("RADIATION PATTERNS|DATA CARD", listing.split(heading)[1])[0]
    return [row.split() for row in section.splitlines() if re.match(r"\s*-?\d+\.\d", row)]


def write(name, notes, header, rows):
    lines = [
        f"# source: simulated by NEC-2 from {name}.nec",
        *(f"# {note}" for note in notes),
        header,
    ]
    (HERE / f"{name}.csv").write_text("\n".join([*lines, *map(",".join, rows)]) + "\n")


def write_displaced():
    """The demo's array, read 0.2λ off its nodes by a probe of two dipoles 0.4λ apart."""
    radius, angle = np.meshgrid(np.arange(1, 23) * 0.09, np.radians(np.arange(0, 360, 7.5)))
    nodes = np.stack([radius * np.cos(angle), radius * np.sin(angle), 0.5 + 0 * angle], -1)
    points = nodes.reshape(-1, 3)
    points = np.round(points + np.random.default_rng(0).uniform(-0.04, 0.04, points.shape), 5)
    dipoles = points[:, None] + 0.04 * np.array([[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0]])
    fields = demo_field(dipoles.reshape(-1, 3)).reshape(-1, 4, 2)
    readings = np.c_[fields[:, :2, 0].mean(axis=1), fields[:, 2:, 1].mean(axis=1)]
    write_readings("displaced.csv", points, readings)


def write_misaligned():
    """The same array, on a rail that is 0.25λ too far out, and passes 0.15λ from the axis."""
    turns, radii = np.exp(2j * np.pi * np.arange(48) / 48)[:, None], np.arange(22, -1, -1) * 0.09
    believed, taken = ((turns * (radii + offset)).ravel() for offset in (0, 0.05 - 0.03j))
    fields = demo_field(np.c_[taken.real, taken.imag, 0.5 + 0 * taken.real])
    write_readings(
        "misaligned.csv", np.c_[believed.real, believed.imag, 0.5 + 0 * taken.real], fields
    )


def demo_field(points):
    """Ex and Ey at each."""
    cards = [line for line in DEMO.read_text().splitlines() if line[:2] not in ("NE", "RP", "EN")]
    cards += ["NE 0 1 1 1 {:.5f} {:.5f} {:.5f} 0 0 0".format(*point) for point in points]
    sections = run("\n".join([*cards, "EN\n"])).split("NEAR ELECTRIC FIELDS")[1:]
    rows = np.array([rows_under("@", "@" + section)[0] for section in sections], float)
    return rows[:, [3, 5]] * np.exp(1j * np.radians(rows[:, [4, 6]]))


def write_readings(name, points, readings):
    header = "# source: simulated by NEC-2 from the demo's antenna.nec\n# frequency: 1.5 GHz\n"
    header += "x_m,y_m,z_m,ex_re,ex_im,ey_re,ey_im"
    table = np.c_[points, np.ascontiguousarray(readings).view(float)]
    np.savetxt(HERE / name, table, "%.6g", ",", header=header, comments="")


def main():
    write_displaced()
    write_misaligned()
    rows = rows_under("RADIATION PATTERNS", solved(HERE / "waveguide.nec"))
    header = "theta_deg,phi_deg,etheta_mag,etheta_deg,ephi_mag,ephi_deg"
    write("waveguide", ["frequency: 10 GHz"], header, (row[:2] + row[-4:] for row in rows))

    listing = solved(HERE / "dead_element.nec")
    notes = [
        "frequency: 299792458 Hz",
        "input watts: " + re.search(r"INPUT POWER\s*=\s*(\S+)", listing)[1],
        "gain dbi: " + rows_under("RADIATION PATTERNS", listing)[0][4],
        "demo input watts: " + re.search(r"INPUT POWER\s*=\s*(\S+)", solved(DEMO))[1],
    ]
    rows = rows_under("NEAR ELECTRIC FIELDS", listing)
    write(
        "dead_element", notes, "x_m,y_m,z_m,ex_mag,ex_deg,ey_mag,ey_deg", (row[:7] for row in rows)
    )


if __name__ == "__main__":
    main()
