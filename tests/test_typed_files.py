"""Sixty files, typed as unlike labs would write them. Each holds the field of cases/labs."""

import gzip
import warnings

import numpy as np
import openpyxl
import pytest
import scipy.io

import pyjb
from references import assert_close
from test_lab_files import FIELD, X, Y

EX, EY = FIELD["ex"], FIELD["ey"]
VALUES = {"n": np.arange(X.size), "x": X, "y": Y, "xm": X / 1e3, "ym": Y / 1e3}
VALUES |= {"xc": X / 10, "yc": Y / 10, "xi": X / 25.4, "yi": Y / 25.4}
for mark, field in (("", EX), ("2", EY)):
    parts = {"re": field.real, "im": field.imag, "mag": abs(field), "db": 20 * np.log10(abs(field))}
    parts |= {"deg": np.angle(field, deg=True), "rad": np.angle(field), "c": field}
    VALUES |= {name + mark: values for name, values in parts.items()}
SHAPE = 13, 15
F = {"frequency": 1e10}


def rows(form, comma=False):
    text = "".join(
        form.format(**{k: v[i].item() for k, v in VALUES.items()}) + "\n" for i in range(X.size)
    )
    return text.replace(".", ",") if comma else text


def cells(names):
    return np.array([VALUES[name] for name in names.split()]).T.tolist()


def matrix(title, values, corner="y\\x", between=","):
    lines = [
        [corner, *X[:15]],
        *([y, *row] for y, row in zip(Y[::15], values.reshape(SHAPE), strict=True)),
    ]
    return title + "\n" + "".join(between.join(map(str, line)) + "\n" for line in lines) + "\n"


DB, RI = rows("{x},{y},{db},{deg}"), rows("{x},{y},{re},{im}")
BOTH = rows("{x},{y},{db},{deg},{db2},{deg2}")
# Its content; then whether it has Ey, its distance in mm, and the options that it cannot do
# without.
FILES = {
    "banner.txt": (
        "*" * 30
        + "\n* PLANAR NEAR FIELD DATA\n* Test Freq = 10.000 GHz\n* Probe-AUT distance = 60.0 mm\n"
        + "*" * 30
        + "\nX[mm]\tY[mm]\tAmplitude[dB]\tPhase[deg]\n"
        + rows("{x}\t{y}\t{db}\t{deg}"),
        0,
        60,
        {},
    ),
    "pandas.csv": (",x_mm,y_mm,freq_hz,s21\n" + rows("{n},{x},{y},10000000000.0,{c}"), 0, 0, {}),
    "savetxt.dat": (
        "# f = 10 GHz, z = 60 mm\n# x[m] y[m] Re(Ex) Im(Ex) Re(Ey) Im(Ey)\n"
        + rows("{xm:.6e} {ym:.6e} {re:.8e} {im:.8e} {re2:.8e} {im2:.8e}"),
        1,
        60,
        {},
    ),
    "comsol.txt": (
        "% Model:              horn.mph\n% Version:            COMSOL 6.1\n% Dimension:  "
        "        2\n% Nodes:              195\n% Expressions:        2\n% Length unit:   "
        "     mm\n% x                       y                        emw.Ex (V/m) @ "
        "freq=10 GHz   emw.Ey (V/m) @ freq=10 GHz\n"
        + rows("{x:<25} {y:<24} {re}{im:+}i   {re2}{im2:+}i"),
        1,
        0,
        {},
    ),
    "cst.txt": (
        "   x [mm]   y [mm]   z [mm]   ExRe [V/m]   ExIm [V/m]   EyRe [V/m]   EyIm [V/m] "
        "  EzRe [V/m]   EzIm [V/m]\n"
        + "-" * 100
        + "\n"
        + rows("  {x}  {y}  60  {re}  {im}  {re2}  {im2}  0  0"),
        1,
        60,
        F,
    ),
    "cst.csv": (
        "#x [mm];y [mm];z [mm];ExRe [V/m];EyRe [V/m];EzRe [V/m];ExIm [V/m];EyIm [V/m];EzIm [V/m]\n"
        + rows("{x};{y};60;{re};{re2};0;{im};{im2};0"),
        1,
        60,
        F,
    ),
    "german.csv": (
        "Nahfeldmessung "
        "Hornantenne\nMessfrequenz;10;GHz\nSondenabstand;60;mm\n\nX-Position "
        "[mm];Y-Position [mm];Betrag [dB];Phase [Grad]\n" + rows("{x};{y};{db};{deg}", True),
        0,
        60,
        {},
    ),
    "french.csv": (
        "Fréquence (MHz) : 10000\nDistance sonde-antenne (cm) : 6\nPosition X "
        "(cm);Position Y (cm);Module (dB);Phase (°)\n" + rows("{xc};{yc};{db};{deg}", True),
        0,
        60,
        {},
    ),
    "spanish.csv": (
        "Frecuencia de trabajo: 10 GHz\nEje X (mm);Eje Y (mm);Parte real;Parte imaginaria\n"
        + rows("{x};{y};{re};{im}", True),
        0,
        0,
        {},
    ),
    "chinese.csv": ("频率：10GHz\nX坐标(mm),Y坐标(mm),幅度(dB),相位(°)\n" + DB, 0, 0, {}),
    "russian.txt": (
        "Частота, ГГц\t10\nX, мм\tY, мм\tАмплитуда, дБ\tФаза, град\n"
        + rows("{x}\t{y}\t{db}\t{deg}", True),
        0,
        0,
        {},
    ),
    "keysight.csv": (
        "!CSV A.01.01\n!Keysight Technologies,N5227B,MY123,A.13.95\n!CW Freq: "
        "10000000000 Hz\n!IF BW: 1000 Hz\nBEGIN CH1_DATA\nX(mm),Y(mm),S21(DB),S21(DEG)\n"
        + DB
        + "END\n",
        0,
        0,
        {},
    ),
    "ini.txt": (
        "[Setup]\nOperator=lab\nFrequency_GHz=10\nZ_Distance_mm=60\nXStart_mm=-84\nXStep_mm=12\n[Data]\nXpos_mm,Ypos_mm,Mag_dB,Phase_deg\n"
        + DB,
        0,
        60,
        {},
    ),
    "logger.csv": (
        "Timestamp,Point #,X (mm),Y (mm),Frequency (MHz),Magnitude (dB),Phase "
        "(degrees),Temp (°C),Status\n"
        + rows("2024-03-01 10:00:00,{n},{x},{y},10000,{db},{deg},21.5,OK"),
        0,
        0,
        {},
    ),
    "inches.txt": (
        "Frequency (GHz): 10.0\nProbe distance (inches): 2.3622047\n\n  X (inches)   Y "
        "(inches)   Amp (dB)   Phase (deg)\n"
        + rows("{xi:12.7f} {yi:12.7f} {db:10.5f} {deg:12.5f}"),
        0,
        60,
        {},
    ),
    "units_note.csv": ("Freq 10 GHz\nUnits: mm, dB, deg\nX,Y,Amplitude,Phase\n" + DB, 0, 0, {}),
    "slash.txt": (
        "f/GHz\tx/mm\ty/mm\t|S21|/dB\targ(S21)/°\n" + rows("10\t{x}\t{y}\t{db}\t{deg}"),
        0,
        0,
        {},
    ),
    "camel.csv": (
        "freqGHz,xPosMm,yPosMm,magDb,phaseDeg\n" + rows("10,{x},{y},{db},{deg}"),
        0,
        0,
        {},
    ),
    "copol.csv": (
        "Horn 7 @ 10 GHz\nX (mm),Y (mm),Co-pol Amp (dB),Co-pol Phase (deg),X-pol Amp "
        "(dB),X-pol Phase (deg)\n" + BOTH,
        1,
        0,
        {},
    ),
    "groups.csv": (
        "Frequency "
        "[GHz],10\n,,Horizontal,,Vertical,\nX,Y,Mag,Phase,Mag,Phase\n[mm],[mm],[dB],[deg],[dB],[deg]\n"
        + BOTH,
        1,
        0,
        {},
    ),
    "pol_blocks.txt": (
        "Frequency: 10 GHz\n\nPolarization: H\nx(mm),y(mm),amp(dB),phase(deg)\n"
        + DB
        + "\nPolarization: V\nx(mm),y(mm),amp(dB),phase(deg)\n"
        + rows("{x},{y},{db2},{deg2}"),
        1,
        0,
        {},
    ),
    "pol_rows.csv": (
        "X_mm,Y_mm,Probe angle (deg),F_GHz,I,Q\n"
        + rows("{x},{y},0,10,{re},{im}\n{x},{y},90,10,{re2},{im2}"),
        1,
        0,
        {},
    ),
    "side_by_side.csv": (
        "f = 10 GHz\nCo-polar,,,,,Cross-polar\nx (mm),y (mm),dB,deg,,x (mm),y (mm),dB,deg\n"
        + rows("{x},{y},{db},{deg},,{x},{y},{db2},{deg2}"),
        1,
        0,
        {},
    ),
    "settings_row.csv": (
        "Date,Operator,Frequency (GHz),Distance (mm)\n2024-01-05,AB,10,60\n\nX (mm),Y "
        "(mm),Real,Imaginary\n" + RI,
        0,
        60,
        {},
    ),
    "footer.csv": (
        "X (mm),Y (mm),Level (dBm),Phase (deg)\n"
        + DB
        + "\nScan complete\nPoints measured,195\nFrequency,10 GHz\nElapsed time,00:12:31\n",
        0,
        0,
        {},
    ),
    "peak_on_top.csv": (
        "Frequency,10 GHz\nPeak amplitude (dB),-0.29\nPeak X (mm),12\nPeak Y (mm),0\nX "
        "(mm),Y (mm),Amplitude (dB),Phase (deg)\n" + DB,
        0,
        0,
        {},
    ),
    "row_marks.txt": (
        "freq: 10 GHz\nx_mm y_mm re im\n"
        + "".join(
            f"Row {i // 15 + 1}\n" * (i % 15 == 0) + line
            for i, line in enumerate(RI.replace(",", " ").splitlines(True))
        ),
        0,
        0,
        {},
    ),
    "gnuplot.dat": (
        "# frequency 10 GHz\n# 1:x[mm] 2:y[mm] 3:mag[dB] 4:phase[deg]\n"
        + "".join(
            "\n" * (i % 15 == 0) + line
            for i, line in enumerate(DB.replace(",", " ").splitlines(True))
        ),
        0,
        0,
        {},
    ),
    "tecplot.dat": (
        'TITLE = "near field at 10 GHz"\nVARIABLES = "X (m)", "Y (m)", "Re Ex", "Im Ex"\nZONE I=15, J=13, F=POINT\n'
        + rows("{xm} {ym} {re} {im}"),
        0,
        0,
        {},
    ),
    "markdown.txt": (
        "Frequency: 10 GHz\n\n| x (mm) | y (mm) | mag (dB) | phase (deg) |\n|---|---|---|---|\n"
        + rows("| {x} | {y} | {db} | {deg} |"),
        0,
        0,
        {},
    ),
    "r.csv": (
        '"","x.mm","y.mm","freq.GHz","re","im"\n' + rows('"{n}",{x},{y},10,{re},{im}'),
        0,
        0,
        {},
    ),
    "origin.dat": (
        "X\tY\tAmplitude\tPhase\nmm\tmm\tdB\tdeg\n\t\t10 GHz\t10 GHz\n"
        + rows("{x}\t{y}\t{db}\t{deg}"),
        0,
        0,
        {},
    ),
    "writetable.csv": ("x_mm,y_mm,Ex,Ey\n" + rows("{x},{y},{re}{im:+}i,{re2}{im2:+}i"), 1, 0, F),
    "mathematica.csv": (
        "x [mm],y [mm],E\n" + rows("{x},{y},{re:.12f} + {im:.12f}*I").replace("+ -", "- "),
        0,
        0,
        F,
    ),
    "fortran.out": (
        " FREQUENCY (MHZ) =   10000.00\n     X(M)      Y(M)      EX\n"
        + rows(" {xm:9.4f} {ym:9.4f} ( {re:14.7E}, {im:14.7E})"),
        0,
        0,
        {},
    ),
    "polar_cells.csv": (
        "Frequency: 10 GHz\nx (mm),y (mm),S21\n" + rows("{x},{y},{mag}∠{deg}°"),
        0,
        0,
        {},
    ),
    "units_in_cells.csv": (
        "X,Y,Frequency,Amplitude,Phase\n" + rows("{x} mm,{y} mm,10 GHz,{db} dB,{deg}°"),
        0,
        0,
        {},
    ),
    "radians.tsv": (
        "# Frequency (Hz): 1.0E+10\n# Height above aperture: 6 cm\nx (cm)\ty (cm)\t|E| "
        "(V/m)\tphase (rad)\n" + rows("{xc}\t{yc}\t{mag}\t{rad}"),
        0,
        60,
        {},
    ),
    "angle.csv": (
        "RF frequency: 10000 MHz\nLO frequency: 9980 MHz\nX (mm),Y (mm),Magnitude "
        "(dB),Angle (deg)\n" + DB,
        0,
        0,
        {},
    ),
    "all_s.csv": (
        "X [mm],Y [mm],Freq [Hz],S11 Real,S11 Imag,S21 Real,S21 Imag\n"
        + rows("{x},{y},1e10,0.1,0.2,{re},{im}"),
        0,
        0,
        {},
    ),
    "encoder.csv": (
        "Frequency: 10GHz\nX Target (mm),Y Target (mm),X Actual (mm),Y Actual (mm),Log "
        "Mag (dB),Phase (deg)\n" + rows("{x},{y},{x},{y},{db},{deg}"),
        0,
        0,
        {},
    ),
    "horizontal.csv": (
        "CW 10 GHz\nHorizontal position (mm),Vertical position (mm),Amplitude (dB),Phase (deg)\n"
        + DB,
        0,
        0,
        {},
    ),
    "sep.csv": (
        "sep=;\r\nFrequency;10 GHz;;\r\nX (mm);Y (mm);Ampl. (dB);Phase (deg)\r\n"
        + rows("{x};{y};{db};{deg};\r"),
        0,
        0,
        {},
    ),
    "json_note.csv": (
        '# {"frequency_hz": 10000000000.0, "distance_mm": 60, "probe": "WR90"}\nx_mm,y_mm,real,imag\n'
        + RI,
        0,
        60,
        {},
    ),
    "yaml_note.csv": (
        "---\nantenna: horn\nfrequency_ghz: 10\nstandoff_mm: "
        "60\n---\nx_mm,y_mm,amplitude_db,phase_rad\n" + rows("{x},{y},{db},{rad}"),
        0,
        60,
        {},
    ),
    "sweep_columns.csv": (
        "X (mm),Y (mm),9.5GHz Mag (dB),9.5GHz Phase (deg),10GHz Mag (dB),10GHz Phase (deg)\n"
        + rows("{x},{y},{db2},{deg2},{db},{deg}"),
        0,
        0,
        F,
    ),
    "sweep_blocks.txt": (
        "X(mm),Y(mm),Amp(dB),Phase(deg)\n=== 9500 MHz ===\n"
        + rows("{x},{y},{db2},{deg2}")
        + "=== 10000 MHz ===\n"
        + DB,
        0,
        0,
        F,
    ),
    "matrices.csv": (
        "Frequency: 10 GHz\n"
        + matrix("Magnitude (dB)", VALUES["db"], "Y/X (mm)")
        + matrix("Phase (deg)", VALUES["deg"], "Y/X (mm)"),
        0,
        0,
        {},
    ),
    "no_units.csv": ("x,y,re,im\n" + RI, 0, 0, F | {"length_unit": "mm"}),
    "bare.txt": (rows("{x}\t{y}\t{db}\t{deg}"), 0, 0, F | {"columns": "x_mm,y_mm,db,phase"}),
    "utf16.txt": (
        (
            "Frequency\t10 GHz\r\nX (mm)\tY (mm)\tS21 Mag (dB)\tS21 Phase (°)\r\n"
            + rows("{x}\t{y}\t{db}\t{deg}\r")
        ).encode("utf-16"),
        0,
        0,
        {},
    ),
    "packed.csv.gz": (
        gzip.compress(
            (
                "index,x (mm),y (mm),z (mm),f (GHz),Ex.real,Ex.imag,Ey.real,Ey.imag\n"
                + rows("{n},{x},{y},60,10,{re},{im},{re2},{im2}")
            ).encode()
        ),
        1,
        60,
        {},
    ),
    "untitled.lvm": (
        "LabVIEW "
        "Measurement,\nWriter_Version,2\nSeparator,Comma\nX_Columns,Multi\n***End_of_Header***,\n,\nChannels,4,\nSamples,195,,195,,195,,195,\nY_Unit_Label,mm,,mm,,Volts,,Volts,\n***End_of_Header***,\nX_Value,X Position,X_Value,Y Position,X_Value,I,X_Value,Q,Comment\n"
        + rows("{n},{x},{n},{y},{n},{re},{n},{im}"),
        0,
        0,
        F,
    ),
    "offset.xlsx": (
        {
            "Scan": [
                [],
                [None, "Near-field scan"],
                [None, "Frequency", 10, "GHz"],
                [],
                [None, "X (mm)", "Y (mm)", "Amp (dB)", "Phase (°)"],
                *([None, *row] for row in cells("x y db deg")),
                [None, "MAX", None, -0.3],
            ]
        },
        0,
        0,
        {},
    ),
    "setup_sheet.xlsx": (
        {
            "Setup": [
                ["Parameter", "Value", "Unit"],
                ["Frequency", 10000, "MHz"],
                ["Probe separation", 60, "mm"],
            ],
            "Data": [["x [mm]", "y [mm]", "Re", "Im"], *cells("x y re im")],
        },
        0,
        60,
        {},
    ),
    "two_sheets.xlsx": (
        {
            name: [["x [mm]", "y [mm]", "Re", "Im"], *cells(f"x y re{k} im{k}")]
            for name, k in (("Co", ""), ("Cross", "2"))
        },
        1,
        0,
        F | {"sheet": "Co,Cross"},
    ),
    "struct.mat": (
        {
            "meas": {
                "xAxis_mm": X[:15],
                "yAxis_mm": Y[::15],
                "freq_GHz": 10.0,
                "S21": EX.reshape(SHAPE),
                "z_mm": 60.0,
            }
        },
        0,
        60,
        {},
    ),
    "workspace.mat": (
        {
            "X": X.reshape(SHAPE) / 1e3,
            "Y": Y.reshape(SHAPE) / 1e3,
            "f0": 1e10,
            "c": 3e8,
            "k0": 209.4,
            "E_x": EX.reshape(SHAPE),
            "E_y": EY.reshape(SHAPE),
            "N": 15,
        },
        1,
        0,
        {"length_unit": "m"},
    ),
    "amp_phase.npz": (
        {
            "x_pos_mm": X[:15],
            "y_pos_mm": Y[::15],
            "frequency_hz": 1e10,
            "amplitude_dB": VALUES["db"].reshape(SHAPE),
            "phase_deg": VALUES["deg"].reshape(SHAPE),
        },
        0,
        0,
        {},
    ),
    "table.npy": (np.array(cells("x y re im")), 0, 0, F | {"columns": "x_mm,y_mm,re,im"}),
}


def save(path, content):
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook(write_only=True)
        for title, lines in content.items():
            sheet = book.create_sheet(title)
            for line in lines:
                sheet.append(line)
        book.save(path)
    elif path.suffix == ".mat":
        scipy.io.savemat(path, content)
    elif path.suffix == ".npz":
        np.savez(path, **content)
    elif path.suffix == ".npy":
        np.save(path, content)
    else:
        path.write_bytes(content.encode() if isinstance(content, str) else content)


@pytest.mark.parametrize("name", FILES)
def test_a_file_is_read_with_no_needless_option(name, tmp_path):
    content, has_ey, distance, options = FILES[name]
    save(tmp_path / name, content)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*the channel with 'S11 Real'")
        scan = pyjb.read_scan(tmp_path / name, **options)
    assert (scan.frequency, scan.distance) == pytest.approx((1e10, distance / 1e3), rel=1e-6, abs=0)
    assert_close(scan.grid.x.ravel() + 1j * scan.grid.y.ravel(), (X + 1j * Y) / 1e3, 1e-6)
    assert_close(scan.ex.ravel(), EX, 2e-5)
    assert (scan.ey is not None) == has_ey
    if has_ey:
        assert_close(scan.ey.ravel(), EY, 2e-5)


@pytest.mark.parametrize(
    ("title", "said"),
    [
        ("Scan height: 60 mm", "'60 mm' is not used"),
        ("Gap 2 lambda", "is not used; if it is the distance"),
        ("Distance (mm) (x): 168\tDistance (mm) (z): 300", "'300 mm' is not used"),
        ("Polarization: vertical", "its one channel is taken for Ex"),
        ("Time convention exp(-iwt)", "give conjugate="),
    ],
)
def test_a_title_that_may_matter_is_named(title, said, tmp_path):
    save(tmp_path / "a.csv", f"{title}\nx_mm,y_mm,re,im\n{RI}")
    with pytest.warns(pyjb.PyjbWarning, match=said):
        assert pyjb.read_scan(tmp_path / "a.csv", **F).distance == 0


@pytest.mark.parametrize(
    "text",
    [
        "Angle (deg),E-plane (dB),H-plane (dB)\n-9,-1,-2\n0,0,0\n9,-3,-4\n",
        "Theta (°),Gain phi=0 (dBi),Gain phi=90 (dBi)\n-9,-1,-2\n0,0,0\n9,-3,-4\n",
        "Phi = 0\nAngle (deg),Level (dB)\n-9,-1\n0,0\n9,-3\nPhi = 90\n-9,-2\n0,0\n9,-4\n",
    ],
)
def test_two_cuts(text, tmp_path):
    save(tmp_path / "a.csv", text)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*the E-plane is taken to be")
        found = pyjb.read_pattern(tmp_path / "a.csv")
    assert (found.theta_deg.tolist(), found.phi_deg.tolist()) == (
        [-9, 0, 9] * 2,
        [0] * 3 + [90] * 3,
    )
    assert_close(found.db(), np.array([-1, 0, -3, -2, 0, -4]), 1e-12)


def test_two_cuts_with_nothing_to_tell_them_apart(tmp_path):
    save(tmp_path / "a.csv", "Angle (deg),Level (dB)\n-9,-1\n9,-3\n\n-9,-2\n9,-4\n")
    with pytest.raises(pyjb.InputError, match="holds several patterns"):
        pyjb.read_pattern(tmp_path / "a.csv")


def test_a_pair_of_unknown_names_is_named(tmp_path):
    save(tmp_path / "a.csv", "x_mm,y_mm,Re,Im,R2,X2\n" + rows("{x},{y},{re},{im},{re2},{im2}"))
    with pytest.warns(pyjb.PyjbWarning, match="'R2', 'X2' is not used"):
        pyjb.read_scan(tmp_path / "a.csv", **F)


@pytest.mark.parametrize(
    "text",
    [
        f"f = 10 000 MHz\nX (mm),Y (mm),Amplitude,,\n,,dB,deg\n{DB}\n,,0,178\nSpread,168,120,358\n",
        f"Frequency (GHz)\n10\nPosition (mm),,S21,\nX,Y,dB,deg\n{DB}",
        f"X (mm),Y (mm),Amp (dB),Phase (deg) @10GHz\n{DB}",
    ],
    ids=["summary", "groups", "frequency"],
)
def test_more_headers(text, tmp_path):
    save(tmp_path / "a.csv", text)
    scan = pyjb.read_scan(tmp_path / "a.csv")
    assert scan.frequency == 1e10
    assert_close(scan.ex.ravel(), EX, 2e-5)
