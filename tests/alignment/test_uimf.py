import re
import sqlite3
from collections import Counter
from contextlib import closing

import numpy as np
import pandas as pd
import pytest

from ccscurate import InputError, align
from ccscurate.examples.separations import peak_shapes, write_simulated_uimf

SHIFTS = [-9, 4, 0, 11, -3]


def query(path, sql):
    with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as database:
        return database.execute(sql).fetchall()


def decode(blob):
    """LZF, then runs of zeros written as negative counts: a plain reading of the format, apart from the product's."""
    out, at = bytearray(), 0
    while at < len(blob):
        control, at = blob[at], at + 1
        if control < 32:
            out, at = out + blob[at : at + control + 1], at + control + 1
            continue
        length = control >> 5
        if length == 7:
            length, at = length + blob[at], at + 1
        back, at = ((control & 31) << 8) + blob[at] + 1, at + 1
        for _ in range(length + 2):
            out.append(out[-back])
    spectrum, place = Counter(), 0
    for value in np.frombuffer(bytes(out), "<i4").tolist():
        if value > 0:
            spectrum[place] = value
        place += -value if value < 0 else 1
    return spectrum


def spectra(path):
    frames = {}
    for frame, scan, blob in query(path, "SELECT FrameNum, ScanNum, Intensities FROM Frame_Scans"):
        if spectrum := decode(blob or b""):
            frames.setdefault(frame, {})[scan] = spectrum
    return frames


@pytest.fixture
def uimf(tmp_path):
    """Two ions drift together, and a strong third one stays where it is."""
    centres = [np.array([150.0 + shift, 300 + shift, 420]) for shift in SHIFTS]
    counts = np.rint([peak_shapes(500, row, 8, np.array([200, 100, 2000])) for row in centres]).astype(int)
    write_simulated_uimf(tmp_path / "in.uimf", counts, [322.048, 622.029, 922.01], 0.16)
    return tmp_path / "in.uimf"


def test_the_chosen_masses_find_the_shifts_and_all_ions_move(uimf, tmp_path):
    align(uimf, method="sva", mz=(300, 700), out=tmp_path / "out")
    written = tmp_path / "out/aligned.uimf"
    before, after = spectra(uimf), spectra(written)
    for frame, shift in enumerate(SHIFTS, 1):
        assert after[frame] == {scan - shift: spectrum for scan, spectrum in before[frame].items()}
    for table in ("Global_Params", "Frame_Params"):
        assert set(query(uimf, f"SELECT * FROM {table}")) == set(query(written, f"SELECT * FROM {table}"))


@pytest.mark.parametrize(("merge", "frames"), [("append", [1, 2, 3, 4, 5, 6]), ("replace", [1])])
def test_a_merged_frame_holds_every_count(uimf, tmp_path, merge, frames):
    result = align(uimf, merge=merge, out=tmp_path / "out", report=False)
    written = tmp_path / "out/aligned.uimf"
    after = spectra(written)
    assert sorted(after) == frames
    assert query(written, "SELECT ParamValue FROM Global_Params WHERE ParamName = 'NumFrames'") == [(str(len(frames)),)]
    everything = sum((one for frame in spectra(uimf).values() for one in frame.values()), Counter())
    assert sum(after[frames[-1]].values(), Counter()) == everything
    assert result.peaks["mz"].tolist() == pytest.approx([322.048, 622.029, 922.01], abs=0.01)
    assert result.peaks["arrival_time_ms"].tolist() == pytest.approx([24, 48, 67.2], abs=0.05)


def test_listed_ions_are_found_by_mass(uimf):
    peaks = align(uimf, ions=pd.DataFrame({"name": ["b", "absent", "a"], "mz": [622.029, 500, 322.048]})).peaks
    assert peaks["scan"].tolist() == pytest.approx([300, np.nan, 150], abs=0.3, nan_ok=True)


def test_a_damaged_file_is_refused_and_nothing_is_written(uimf, tmp_path):
    with closing(sqlite3.connect(uimf)) as database, database:
        database.execute("UPDATE Frame_Scans SET Intensities = x'E0FFFF' WHERE FrameNum = 2 AND ScanNum = 154")
    with pytest.raises(InputError, match="frame 2"):
        align(uimf, out=tmp_path / "out")
    assert not list((tmp_path / "out").glob("*"))
    uimf.write_bytes(uimf.read_bytes()[:5000])
    with pytest.raises(InputError):
        align(uimf)


def test_the_real_file_agrees_with_the_peer(shared, tmp_path):
    folder = shared / "alignment"
    result = align(folder / "slim_mix.uimf", method="sva", frames="30-50", reference=35, out=tmp_path, report=False)
    listed = re.findall(r"(?m)^(\d+) +(-?\d+) +[01]\.\d+", (folder / "slim_mix_peer_sva.txt").read_text())
    theirs = {int(frame): int(shift) for frame, shift in listed}
    ours = dict(zip(result.shifts["separation"], result.shifts["shift"], strict=True))
    assert ours.keys() == theirs.keys() and max(abs(ours[frame] - theirs[frame]) for frame in ours) <= 1
    written, peer = spectra(tmp_path / "aligned.uimf"), spectra(folder / "slim_mix_peer_sva.uimf")
    agreeing = [frame for frame in ours if ours[frame] == theirs[frame]]
    assert len(agreeing) >= 15
    for frame in agreeing:  # The peer renumbers its frames from 1, and lengthens their window.
        assert written[frame] == {scan: one for scan, one in peer[frame - 29].items() if scan < 2100}
