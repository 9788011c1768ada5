"""Damages sample files at random, and reports any error that is not pyjb's own. See `make fuzz`."""

import argparse
import gzip
import random
import re
import signal
import sys
import tempfile
import time
import traceback
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import scipy.io

import pyjb
import test_files
import test_tool_formats
from pyjb._io.calibrations import read_calibration
from pyjb._io.limit_files import read_limits
from pyjb._io.range_files import load_limits
from pyjb._regression.inputs import as_listing

SAMPLES = Path(__file__).parent / "samples"
EXAMPLES = SAMPLES.parents[1] / "examples"
NUMBERS = [
    b"0",
    b"-0",
    b"1e308",
    b"-1e308",
    b"1e-320",
    b"nan",
    b"inf",
    b"-1",
    b"9" * 12,
    b"9" * 5000,
    b"1e90",
]
NUMBERS += [b"1", b"2", b"3", b"7", b"0.5", b"", b"1,5", b"*****", b"1D5", b".", b"1e-90", b"-inf"]
SCRAPS = [
    b"\n",
    b",",
    b";",
    b"\t",
    b'"',
    b"#",
    b" ",
    b"\xff",
    b"(",
    b")",
    b"\r",
    b"++++\n",
    b"\xc2\xb2",
]
SCRAPS += [
    b"z_m",
    b" dB",
    b" GHz",
    b"freq_hz",
    b"# frequency: 2 GHz\n",
    b"# arm: 1 m\n",
    b"valid",
    b"# shape: 2 x 0\n",
]


def corpus(folder):
    """Each sample's name and content, with the calls that read it."""
    grid = pyjb.RingGrid(1, 2, 3)
    as_scan = [
        pyjb.read_scans,
        partial(pyjb.read_scans, frequency=1e9, length_unit="m", arm=1, turning_probe=True),
    ]
    as_scan += [
        partial(pyjb.read_scans, frequency=1e9, length_unit="m"),
        partial(pyjb.read_scan, frequency=1e9, grid=grid),
    ]
    as_any = [*as_scan, pyjb.read_patterns, as_listing, pyjb.load]
    for path in SAMPLES.glob("*.*"):
        yield path.name, path.read_bytes(), [*as_any, pyjb.old.read_jbff_listing]

    square = "".join(
        f"{f};{x};{y};-{x},5;{40 * y}\n" for f in (1, 2) for x in range(4) for y in range(3)
    )
    polar = "".join(f"{r} {p} 1.5 {r} 1 0 2 1\n" for r in range(-2, 3) for p in (0, 60, 120))
    far = test_tool_formats.NSI.replace("X (inches)  Y (inches)", "Azimuth (deg)  Elevation (deg)")
    far = "Eprincipal: Linear, Tau = 0.0\nCoordinate system: Az/El\n" + far.replace(
        "Pol-1", "P-pol"
    )
    texts = {
        "rings.csv": test_files.SCAN,
        "square.csv": "f (GHz);X (mm);Y (mm);Ex (dB);Ex (deg)\n" + square,
        "polar.txt": "# frequency: 1 GHz\nrho_cm phi_deg ex_re ex_im ey_re ey_im a b\n" + polar,
        "scanner.txt": "turntable_deg arm_deg ex_re ex_im ey_re ey_im a b\n"
        + re.sub(r"(?m)^(\S+) (\S+)", r"\2 \1", polar),
        "near.txt": test_tool_formats.NSI,
        "far.txt": far,
        "planar.cut": "".join(f"Field\n-1 1 3 {p} 1 1 3\n" + "1 2 3 4 5 6\n" * 3 for p in (0, 90)),
        "ragged.grd": test_tool_formats.GRID.format(7),
    }
    for name, text in texts.items():
        yield name, text.encode(), as_any
    for path in (SAMPLES.parent / "cases").glob("[lts]*/*"):
        if path.suffix not in (".nec", ".xz"):
            yield (
                path.name,
                path.read_bytes(),
                [partial(pyjb.read_samples, frequency=1e10, length_unit="mm"), *as_any[-3:-1]],
            )
    for path in (SAMPLES.parent / "cases/arrays").glob("*.mat"):
        yield path.name, path.read_bytes(), [partial(pyjb.read_samples, frequency=1e10)]
    nec = gzip.decompress((SAMPLES.parent / "cases/solvers/array.out.gz").read_bytes())
    yield "array.out", nec, [pyjb.read_samples, *as_any[-3:-1]]
    yield from touchstone_corpus(folder)
    for path, read in (
        (EXAMPLES / "limits.toml", read_limits),
        (EXAMPLES / "range.toml", load_limits),
        (SAMPLES / "calibration_1.json", read_calibration),
    ):
        yield path.name, path.read_bytes(), [read]
    blocks = partial(pyjb.read_scans, block="re,im", frequency_unit="GHz", length_unit="mm")
    yield "blocks.txt", f"x y 1 1 2 2 3 3\n{polar}".encode(), [blocks]

    listing = partial(pyjb.old.read_listing, columns="theta,re,im", phi_deg=0)
    old = [
        listing,
        partial(listing, format="(F7.2,2D12.5)"),
        partial(listing, columns="theta,db,phase"),
    ]
    for path in (SAMPLES.parent / "cases/old").glob("*.lst"):
        yield path.name, path.read_bytes(), old[::2]
    bins = "".join(
        f"{u / 7:8.4f}{v / 7:8.4f} 0.25E+00 {u}.5 17\n" for u in range(5) for v in range(4)
    )
    (folder / "bins.kept").write_text(f"1RUN 24-DEC-86 10:15\n GAIN = 21.30\n{bins}")
    for columns in ("u,v,re,im,skip", "kx,ky,db,phase,skip", "theta,phi,mag,skip,skip"):
        against = partial(compare_both_ways, folder / "bins.kept", columns)
        yield "bins.lst", (folder / "bins.kept").read_bytes(), [against]
    archived = partial(
        pyjb.read_scan, columns="re,im", frequency=1e10, grid=pyjb.RingGrid(0.6, 32, 45, 0.7)
    )
    for path in (SAMPLES.parent / "cases/old").glob("*.bin"):
        yield path.name, path.read_bytes(), [archived]
    old.append(partial(pyjb.read_scan, columns="skip,re,im", frequency=1e9, grid=grid))
    yield (
        "old.txt",
        b"1TITLE\n" + b"".join(b"%7.2f 0.12345D-02-0.50000D+01\n" % t for t in range(9)),
        old,
    )
    record = np.linspace(1, 2, 27, dtype="<f4").tobytes()
    yield "old.dat", b"l\0\0\0" + record + b"l\0\0\0", old
    np.save(folder / "a.npy", np.ones(grid.shape, complex))
    scipy.io.savemat(folder / "a.mat", {"Ex": 1j * np.ones(grid.shape)})
    for name in ("a.npy", "a.mat"):
        yield name, (folder / name).read_bytes(), as_scan[-1:]


def compare_both_ways(kept, columns, path):
    old, new = (pyjb.old.read_listing(each, columns) for each in (kept, path))
    return str(pyjb.compare(old, new)), str(pyjb.compare(new, old, factor="fit"))


def touchstone_corpus(folder):
    """The whole folder is read, with one file damaged and the other as it should be."""
    (folder / "touchstone").mkdir()
    sweep = b"! A sweep\n# GHz S MA R 50\n"
    sweep += b"10 0.1 0 0.5 30 0.3 0 0.4 0\n11 0.1 0 0.6 40 0.3 0 0.4 0\n"
    rows = "".join(f"p{k}.s2p,{k % 3},{k // 3}\n" for k in range(9))
    files = {f"p{k}.s2p": sweep for k in range(9)}
    files["positions.csv"] = f"file,x_cm,y_cm\n{rows}".encode()

    def read(path):
        for name, content in (files | {path.name: path.read_bytes()}).items():
            (folder / "touchstone" / name).write_bytes(content)
        pyjb.read_scans(folder / "touchstone")

    for name in ("p0.s2p", "positions.csv"):
        yield name, files[name], [read]


def damaged(content, rng):
    for _ in range(rng.choice([1, 1, 2, 3, 6])):
        at, lines, kind = rng.randrange(len(content) + 1), content.split(b"\n"), rng.randrange(8)
        numbers = list(re.finditer(rb"[-+]?[0-9][0-9.e+-]*", content))
        if kind < 3 and numbers:
            start, end = rng.choice(numbers).span()
            content = content[:start] + rng.choice(NUMBERS) + content[end:]
        elif kind == 3:
            content = content[:at] + rng.choice(SCRAPS) + content[at:]
        elif kind == 4:
            content = content[:at] + rng.randbytes(1) + content[at + 1 :]
        elif kind == 5:
            content = content[:at] + content[at + rng.choice([1, 5, 40, 10**6]) :]
        else:
            first, count = rng.randrange(len(lines)), rng.choice([1, 1, 3, 10])
            lines[first : first + count] = lines[first : first + count] * (2 if kind == 6 else 0)
            content = b"\n".join(lines)
    return content


def fault_of(read, path):
    """Where a foreign error, a foreign warning or a hang came from."""
    try:
        signal.alarm(10)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", pyjb.PyjbWarning)
            read(path)
    except pyjb.PyjbError:
        pass
    except (Exception, KeyboardInterrupt) as error:
        frame = [
            f for f in traceback.extract_tb(error.__traceback__) if "pyjb" in Path(f.filename).parts
        ][-1]
        return f"{Path(frame.filename).name}:{frame.lineno} {type(error).__name__}", str(error)[:90]
    finally:
        signal.alarm(0)
    return None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=120)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default="", help="a regular expression for the samples' names")
    options = parser.parse_args()
    rng, folder = random.Random(options.seed), Path(tempfile.mkdtemp(prefix="pyjb-fuzz-"))
    samples = [sample for sample in corpus(folder) if re.search(options.only, sample[0])]
    found, tried, end = set(), 0, time.monotonic() + options.seconds
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    while time.monotonic() < end:
        name, content, readers = rng.choice(samples)
        path, tried = folder / name, tried + 1
        path.write_bytes(damaged(content, rng))
        for read in readers:
            if (fault := fault_of(read, path)) and fault[0] not in found:
                found.add(fault[0])
                (folder / f"{len(found)}-{name}").write_bytes(path.read_bytes())
                print(*fault, folder / f"{len(found)}-{name}", flush=True)
    print(f"{tried} files, {len(found)} faults")
    return bool(found)


if __name__ == "__main__":
    sys.exit(main())
