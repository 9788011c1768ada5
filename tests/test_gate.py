"""Echoes, taken out of a sweep."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import pyjb
from antennas import C, beam
from range_cases import as_scan, judged, sweep
from references import assert_close

BEAM, GRID, RATIOS = beam(3, 10, 30), pyjb.RectGrid(41, 41, 0.4, 0.4), np.linspace(0.8, 1.2, 21)


@pytest.fixture(scope="module")
def echoing():
    return sweep(BEAM, GRID, 4, RATIOS, 0.2)


def write_sweep(scans, name="sweep.csv"):
    table = [np.c_[0 * s.x + s.frequency, s.x, s.y, s.z, s.ex.real, s.ex.imag] for s in scans]
    header = "frequency_hz,x_m,y_m,z_m,ex_re,ex_im"
    np.savetxt(name, np.vstack(table), "%.12g", ",", header=header, comments="")


@pytest.mark.parametrize("times", ["auto", (0, 27e-9), "-5ns:0.027us"])
def test_mid_band_is_as_good_as_with_no_echo(times, echoing):
    (free,) = sweep(BEAM, GRID, 4, [1], 0)
    before, after, best = (
        judged(as_scan(s), BEAM)[0] for s in (echoing[10], pyjb.gate(echoing, times)[10], free)
    )
    assert after < min(best + 3, before - 15)


def test_the_bands_edge_is_counted_and_kept_in_a_file(echoing, tmp_path):
    scans = [as_scan(each) for each in pyjb.gate(echoing)]
    (free,) = sweep(BEAM, GRID, 4, RATIOS[:1], 0)
    edge, middle, clean = (
        pyjb.far_field(s, np.arange(40), 0) for s in (scans[0], scans[10], as_scan(free))
    )
    assert pyjb.compare(clean, edge).error_db < edge.quality.error_db
    assert edge.quality.error_db > clean.quality.error_db + 1
    for name in ("s.csv", "s.npz"):
        pyjb.write_scan(scans[0], tmp_path / name)
        again = pyjb.far_field(pyjb.read_scan(tmp_path / name), np.arange(40), 0)
        assert again.quality.error_db == pytest.approx(edge.quality.error_db, rel=0, abs=1e-6)
    assert middle.quality.error_db < edge.quality.error_db


def test_the_option_is_the_function_and_the_gate_is_drawn(echoing, cli):
    write_sweep([replace(each, ex=each.ex.conj()) for each in echoing])
    by_function = pyjb.gate(pyjb.read_scans("sweep.csv", conjugate=True))
    by_option = pyjb.read_scan("sweep.csv", frequency=C, conjugate=True, gate="auto")
    assert_close(by_option.ex, by_function[10].ex, 1e-12)
    run = cli(
        "transform", "sweep.csv", "--conjugate", "--frequency", f"{C}Hz", "--gate", "0ns:27ns"
    )
    assert (run.status, "gated from 0 to 27 ns" in run.out) == (0, True)
    assert (
        cli("plot", "sweep.csv", "--kind", "time", "--gate", "auto", "-o", "time.png").status == 0
    )
    assert Path("time.png").exists()
    with pytest.raises(pyjb.InputError, match="gated already"):
        pyjb.gate(by_function)
    with pytest.raises(pyjb.InputError, match="before it is gated"):
        pyjb.conjugate(by_function[0])


def test_the_picture_has_the_wave_and_its_echo_at_their_times(echoing):
    ax = pyjb.plot.time_response(echoing, (0, 27e-9))
    times, levels = ax.lines[0].get_data()
    peaks = [times[np.where(side, levels, -999).argmax()] for side in (times < 27, times > 30)]
    assert peaks == pytest.approx(
        [4e9 / C, 12e9 / C], rel=0, abs=4
    )  # half of what the band resolves
    assert ax.get_title() == "gate from 0 to 27 ns"


def test_a_sweep_with_no_echo_or_with_gaps(echoing):
    free = sweep(BEAM, GRID, 4, RATIOS, 0)
    assert pyjb.gate(free)[3].history == ("no echo was found",)
    holed = [
        replace(s, ex=np.where(np.arange(s.x.size) == 800 + i, np.nan, s.ex))
        for i, s in enumerate(echoing)
    ]
    found = pyjb.gate(holed)[10].ex
    assert np.flatnonzero(np.isnan(found)).tolist() == [810]
    assert_close(np.delete(found, 810), np.delete(free[10].ex, 810), 5e-3)


@pytest.mark.parametrize(
    ("ratios", "times", "cause"),
    [
        (np.linspace(0.97, 1.03, 11), "auto", "band of .* is too narrow"),
        (np.linspace(0.5, 1.5, 9), "auto", "steps of .* are too coarse"),
        (RATIOS[:5], "auto", "a sweep of 9 to"),
        (RATIOS, (30e-9, 60e-9), "leaves out the strongest response, at 1[2-4]"),
        (RATIOS, (12e-9, 14e-9), "a gate must be"),
        (RATIOS, (5, 1), "a later stop"),
        (RATIOS, "5:30", "with units"),
    ],
)
def test_refusals(ratios, times, cause):
    with pytest.raises(pyjb.InputError, match=cause):
        pyjb.gate(sweep(BEAM, pyjb.RectGrid(15, 15, 0.4, 0.4), 4, ratios, 0.2), times)
