"""Runs nec2c on the decks here, and keeps what the tests need of its output."""

import re
import subprocess
import tempfile
from pathlib import Path

HERE = Path(__file__).parent


def solved(deck):
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "in").write_text(deck.read_text())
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


def main():
    rows = rows_under("RADIATION PATTERNS", solved(HERE / "waveguide.nec"))
    header = "theta_deg,phi_deg,etheta_mag,etheta_deg,ephi_mag,ephi_deg"
    write("waveguide", ["frequency: 10 GHz"], header, (row[:2] + row[-4:] for row in rows))

    listing = solved(HERE / "dead_element.nec")
    notes = [
        "frequency: 299792458 Hz",
        "input watts: " + re.search(r"INPUT POWER\s*=\s*(\S+)", listing)[1],
        "gain dbi: " + rows_under("RADIATION PATTERNS", listing)[0][4],
        "demo input watts: "
        + re.search(
            r"INPUT POWER\s*=\s*(\S+)", solved(HERE.parents[1] / "pyjb/_demo_data/antenna.nec")
        )[1],
    ]
    rows = rows_under("NEAR ELECTRIC FIELDS", listing)
    write(
        "dead_element", notes, "x_m,y_m,z_m,ex_mag,ex_deg,ey_mag,ey_deg", (row[:7] for row in rows)
    )


if __name__ == "__main__":
    main()
