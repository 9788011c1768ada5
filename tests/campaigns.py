"""Inputs for a campaign, and its summary."""

import csv
from dataclasses import replace
from pathlib import Path

import pyjb
from antennas import beam

DIRECTIONS = ["--theta", "-30:30:5", "--phi", "0,90"]


def write_files():
    """Beams tilted by 5, 10 and 15 degrees; the second file has two frequencies."""
    rings, square = pyjb.RingGrid(10, 25, 32), pyjb.RectGrid(41, 41, 0.45, 0.45)
    pyjb.write_scan(beam(5, 5, 90).scan(rings, 2), "a.csv")
    for name, factor in (("low.csv", 1), ("high.csv", 1.01)):
        scan = beam(5, 10, 90).scan(square, 2)
        pyjb.write_scan(replace(scan, frequency=factor * scan.frequency), name)
    Path("b.csv").write_text(Path("low.csv").read_text() + Path("high.csv").read_text())
    Path("sub").mkdir()
    pyjb.save(beam(5, 15, 90).scan(rings, 2), str(Path("sub/a.npz")))
    return ["a.csv", "b.csv", str(Path("sub/a.npz"))]


def summary(folder):
    with open(Path(folder) / "summary.csv", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))
