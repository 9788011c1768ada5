"""Programs that print the bins of an FFT. `rect` is a stand-in for one."""

import json
from pathlib import Path

import numpy as np
import pytest

import pyjb
from references import assert_close

UV = "--u -0.535344:0.535344:0.133836 --v -0.535344:0.535344:0.133836"
COLUMNS = {
    "angles": "--columns theta,phi,db,phase",
    "uv": "--columns u,v,db,phase",
    "k": "--columns kx,ky,db,phase",
}
SCAN = Path(__file__).parent / "cases" / "regression" / "rect.csv"


@pytest.mark.parametrize("layout", COLUMNS)
def test_bins_against_a_pattern_and_a_listing(layout, listing_of, cli):
    cli(*f"transform rect.csv --scalar {UV} -o f.csv".split())
    old, changed = listing_of(f"rect {layout}"), listing_of(f"rect {layout}", "row")
    for new, factor in (("f.csv", "fit"), (old, "1")):
        words = *COLUMNS[layout].split(), "--factor", factor, "--json"
        assert cli("compare", old, new, *words).status == 0
        found = json.loads(cli("compare", changed, new, *words).out, parse_constant=pytest.fail)
        assert (found["matches"], found["differing"], found["worst_line"]) == (False, 1, 51)


def dft_bins(size, padded):
    """u, v and NumPy's own FFT of the scan, with its origin at the grid's. Some are invisible."""
    scan = pyjb.read_scan(SCAN)
    grid, steps = scan.grid, np.fft.fftshift(np.fft.fftfreq(padded, 0.014))[:: padded // size]
    f = np.fft.fftshift(np.fft.ifft2(scan.ex, (padded, padded)))[
        :: padded // size, :: padded // size
    ]
    along_x, along_y = np.meshgrid(steps, steps)
    f = f * np.exp(2j * np.pi * (along_x * grid.x.min() + along_y * grid.y.min()))
    return scan.wavelength * along_x.ravel(), scan.wavelength * along_y.ravel(), f.ravel()


def own_pattern(listing):
    return pyjb.scalar_pattern(pyjb.read_scan(SCAN), listing.theta_deg, listing.phi_deg)


@pytest.mark.parametrize(
    ("columns", "scale", "form"),
    [
        ("u,v", 1, "%9.5f"),
        ("u,v", 1, "%9.3f"),
        ("kx,ky", 209.584502, "%9.1f"),
        ("kx_cm,ky_cm", 2.09584502, "%9.4f"),
        ("theta,phi", None, "%9.2f"),
        ("theta,phi", None, "%9.1f"),
    ],
)
def test_rounded_bins_raise_no_alarm_and_hide_no_change(columns, scale, form, tmp_path):
    u, v, f = dft_bins(32, 64)
    is_visible = np.hypot(u, v) <= 1
    if scale is None:
        u, v, f = *pyjb.from_uv(u[is_visible], v[is_visible]), f[is_visible]

    def compare(f):
        table = np.c_[(scale or 1) * u, (scale or 1) * v, f.real, f.imag]
        np.savetxt(tmp_path / "old", table, [form, form, "%13.5E", "%13.5E"])
        old = pyjb.old.read_listing(tmp_path / "old", f"{columns},re,im", frequency=10e9)
        return pyjb.compare(old, own_pattern(old), factor="fit")

    found = compare(f)
    assert (found.matches, found.compared) == (True, is_visible.sum())
    assert scale is None or f"not checked: {4 * (~is_visible).sum()} other" in str(found)
    assert not compare(np.where(np.abs(f) == np.abs(f).max(), 1.05 * f, f))


def test_bins_beyond_the_horizon_are_held_to_a_listing(tmp_path):
    u, v, f = dft_bins(8, 32)
    for name in ("old", "new"):
        np.savetxt(tmp_path / name, np.c_[u, v, np.abs(f)], "%13.5E")
        f[0] *= 1.01
    old, new = (pyjb.old.read_listing(tmp_path / name, "u,v,mag") for name in ("old", "new"))
    found = pyjb.compare(old, new)
    assert (found.differing, found.others_differing) == (0, 1)


def test_a_matrix_of_bins_and_a_single_cut(tmp_path):
    (tmp_path / "matrix").write_text("  V= 0.0 V= 0.6\n 0.0 1.0 2.0\n 0.6 3.0 4.0\n")
    old = pyjb.old.read_listing(tmp_path / "matrix", "u,mag")
    assert_close(old.phi_deg, [0, 0, 90, 45], 1e-15)
    assert old.components["value"].tolist() == [1, 3, 2, 4]
    (tmp_path / "cut").write_text(" -0.5 1.0\n 0.5 3.0\n")
    old = pyjb.old.read_listing(tmp_path / "cut", "v,mag")
    assert_close([old.theta_deg, old.phi_deg], [[30, 30], [-90, 90]], 1e-15)


def test_wavenumbers_need_a_frequency(listing_of, cli):
    old = pyjb.old.read_listing(listing_of("rect k"), "kx,ky,db,phase")
    with pytest.raises(pyjb.InputError, match="give frequency="):
        pyjb.compare(old, pyjb.ScalarPattern([0, 1], 0, [1, 1]))
    words = "compare", "k.lst", "k.lst", *COLUMNS["k"].split(), "--plot", "both.png"
    assert "--frequency" in cli(*words).err
    assert cli(*words, "--frequency", "10GHz").status == 0


@pytest.mark.parametrize("flag", ["--columns", "--like-columns"])
@pytest.mark.parametrize("layout", COLUMNS)
def test_a_pattern_in_a_listings_directions(layout, flag, listing_of, cli):
    old, columns = listing_of(f"rect {layout}"), COLUMNS[layout].split()[1]
    assert (
        cli("transform", "rect.csv", "--scalar", "--like", old, flag, columns, "-o", "f.csv")[0]
        == 0
    )
    assert cli("compare", old, "f.csv", "--columns", columns, "--factor", "fit").status == 0


def test_a_cut_that_runs_on_behind_gives_its_front(listing_of, cli):
    like = f"--like {listing_of('ring back')} --columns theta,db,phase --phi 20"
    assert cli(*f"transform ring.csv {like} -o far.csv".split()).status == 0
    found = pyjb.read_pattern("far.csv")
    assert (found.theta_deg.tolist(), set(found.phi_deg)) == ([*range(0, 91, 3)], {20})


@pytest.mark.parametrize(
    ("layout", "more"),
    [("angles", ""), ("uv", ""), ("k", ""), ("probe", "--component co --probe cos^1.5")],
)
def test_a_case_stays_on_its_rectangle(layout, more, listing_of, cli):
    old = listing_of(f"rect {layout}")
    words = f"{COLUMNS.get(layout, COLUMNS['angles'])} --factor fit {more}".split()
    assert cli("compare", old, "rect.csv", *words).status == 0
    assert (
        cli("add-case", "case", "rect.csv", "--listing", old, "--input", "rect.csv", *words)[0] == 0
    )
    assert isinstance(pyjb.read_scan("case/scan.csv").grid, pyjb.RectGrid)
    assert cli("check", "case").status == 0
    for change, status in (("none", 0), ("row", 1)):
        assert cli("check", "case", "--run", f"CHANGE={change} ./rect {layout}").status == status


def test_a_case_keeps_its_probes_pattern(listing_of, cli):
    theta, phi = np.meshgrid(np.arange(91), np.arange(0, 360, 10))
    size, turn = np.cos(np.radians(theta)) ** 1.5, np.exp(1j * np.radians(phi))
    pyjb.write_pattern(pyjb.Pattern(theta, phi, size * turn.real, -size * turn.imag), "horn.csv")
    words = (
        f"add-case case rect.csv --listing {listing_of('rect probe')} {COLUMNS['angles']}".split()
    )
    assert "--component" in cli(*words, "--probe", "horn.csv").err
    assert cli(*words, "--probe", "horn.csv", "--component", "co", "--factor", "fit").status == 0
    Path("horn.csv").unlink()
    assert cli("check", "case").status == 0
    Path("case/case.json").write_text(Path("case/case.json").read_text().replace("probe.", "../p."))
    assert "own folder" in cli("check", "case").err


def test_a_listing_of_the_series_still_moves_the_scan_onto_rings(cli):
    scan = pyjb.read_scan(SCAN)
    f = pyjb.scalar_pattern(pyjb.resample(scan), np.arange(40), 0)
    np.savetxt("old.lst", np.c_[f.theta_deg, f.fx.real, f.fx.imag], "%14.6E")
    layout = {"columns": "theta,re,im"}
    assert not pyjb.old.add_case(
        "a", scan, source="", listing="old.lst", layout=layout, phi_deg=0
    ).failure
    assert isinstance(pyjb.read_scan("a/scan.csv").grid, pyjb.RingGrid)
