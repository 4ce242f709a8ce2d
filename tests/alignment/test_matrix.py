import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.ndimage import gaussian_filter1d

from ccscurate import InputError, align
from ccscurate.alignment.warp import Warp
from ccscurate.examples.separations import drifting, simulate_matrix

CENTRES = np.array([600.0, 1300, 2100, 2600])
SHIFTS = np.array([-31, 12, -5, 0, 40, 7, -18])


def resolving_power(trace, near, reach):
    """Apex over FWHM, after a Gaussian of 3 scans, between the outermost half-height crossings."""
    smooth = gaussian_filter1d(np.asarray(trace, float), 3)[near - reach : near + reach]
    above = np.flatnonzero(smooth >= smooth.max() / 2)
    return (near - reach + smooth.argmax()) / (above[-1] - above[0] + 1)


@pytest.fixture(scope="module")
def rigid():
    return simulate_matrix(3000, CENTRES + SHIFTS[:, None], 20, 800, baseline=0.3)


@pytest.mark.parametrize("options", [{"method": "sva"}, {"method": "sva", "peak": 1300}, {"method": "dtw"}])
def test_known_shifts_are_found_to_one_scan(rigid, options):
    result = align(rigid, **options)
    assert result.summary["reference"] == [4]
    assert np.abs(result.separations["largest_shift"] - SHIFTS).max() <= 1
    assert result.peaks["scan"].tolist() == pytest.approx(CENTRES, abs=1.5)
    assert result.peaks["fwhm"].tolist() == pytest.approx([20] * 4, rel=0.04)


def test_dtw_reaches_the_true_width_where_no_single_shift_can():
    counts = simulate_matrix(3000, drifting(CENTRES, 21, 0.04), CENTRES / 120, 500, baseline=1)
    assert align(counts).peaks["resolving_power"].tolist() == pytest.approx([120] * 4, rel=0.04)
    assert resolving_power(align(counts, method="sva").sum["aligned"], 600, 150) < 80


def test_a_doublet_is_not_merged_and_a_weak_peak_not_sharpened():
    centres = np.array([500.0, 1500, 1527, 2000, 2600])
    counts = simulate_matrix(3000, drifting(centres, 41, 0.02), 20, np.array([600, 500, 300, 2.5, 400]), baseline=2)
    result = align(counts)
    assert result.peaks["scan"].tolist() == pytest.approx(centres, abs=3)
    assert result.peaks["fwhm"].min() > 17 and not result.summary["narrow_bands"]


@pytest.mark.parametrize("method", ["dtw", "sva"])
def test_empty_and_unrelated_separations_stay_in_place(rigid, method):
    counts = np.column_stack([np.zeros(3000, int), rigid, np.random.default_rng(0).poisson(5, 3000)])
    result = align(counts, method=method)
    assert (result.summary["empty"], result.summary["uncorrelated"]) == ([1], [9])
    assert result.aligned.iloc[:, 8].tolist() == counts[:, 8].tolist()
    assert (result.aligned.sum().to_numpy() + result.separations["counts_lost"] == counts.sum(axis=0)).all()


def test_the_limits_and_the_reference_are_obeyed(rigid):
    limited = align(rigid, method="sva", max_shift=20).summary
    assert (limited["limited"], limited["uncorrelated"]) == ([1], [5])
    assert align(rigid, reference=5).peaks["scan"].tolist() == pytest.approx(CENTRES + 40, abs=1.5)
    assert align(rigid, reference="2,6").peaks["scan"].tolist() == pytest.approx(CENTRES + 9.5, abs=2)
    assert align(rigid * [1, 3, 1, 1, 1, 1, 1], reference="strongest").summary["reference"] == [2]
    part = align(rigid, frames="3-5", scans=(1000, 1600))
    assert part.aligned.iloc[:, 0].tolist() == rigid[:, 0].tolist()
    assert part.peaks["fwhm"].tolist() == pytest.approx([20] * 4, rel=0.04)


@given(
    st.lists(st.integers(0, 10**9), min_size=30, max_size=80),
    st.lists(st.integers(-40, 40), min_size=3, max_size=3),
    st.booleans(),
)
def test_any_warp_conserves_every_count(values, shifts, whole_scans):
    moved, lost = Warp(np.array([3.0, 14, 25]), np.array(shifts, float)).move(np.array(values), whole_scans)
    assert moved.sum() + lost == sum(values) and moved.min() >= 0


@pytest.mark.parametrize(
    ("name", "layout"),
    [
        ("in.txt", {"sep": "\t", "header": False, "index": False}),
        ("in.txt", {"sep": " ", "header": False, "index": False}),
        ("in.csv", {"sep": ",", "index": False}),
        ("in.csv", {"sep": ";", "decimal": ",", "index_label": "Time (ms)"}),
        ("in.txt", {"sep": "\t", "header": False}),
    ],
)
def test_a_matrix_comes_back_in_its_own_layout(rigid, tmp_path, run, name, layout):
    frame = pd.DataFrame(rigid, np.round(np.arange(3000) * 0.25, 2), list("ABCDEFG"))
    frame.to_csv(tmp_path / name, **layout)
    assert run("align", tmp_path / name, "--method", "sva", "-o", tmp_path / "out", "--no-report").status == 0
    written = pd.read_csv(
        tmp_path / "out" / name.replace("in", "aligned"),
        sep=layout["sep"],
        decimal=layout.get("decimal", "."),
        header=0 if layout.get("header", True) else None,
    ).to_numpy()
    assert written.shape == (3000, 7 + layout.get("index", True))
    assert written[:, -7:].tolist() == align(rigid, method="sva").aligned.to_numpy().tolist()


@pytest.mark.parametrize(
    ("text", "cause"),
    [("1\t2\n" * 40 + "3\tx\n", "41"), ("1\t2\n" * 40 + "3\n1\t2\n", "41"), ("0\t0\n" * 40, "signal")],
)
def test_a_bad_matrix_is_refused_with_its_place(tmp_path, text, cause):
    (tmp_path / "in.txt").write_text(text)
    with pytest.raises(InputError, match=cause):
        align(tmp_path / "in.txt")


def test_the_tune_mix_reaches_the_limit(shared, tmp_path):
    source = shared / "alignment/tunemix_50_separations.txt"
    result = align(source, method="dtw", reference=27, out=tmp_path)
    aligned = np.loadtxt(tmp_path / "aligned.txt")
    limits = {3154: 73.5, 6177: 103.0, 7886: 105.1, 10100: 105.2, 12373: 124.9, 14465: 111.3, 17076: 121.1}
    shares = [resolving_power(aligned.sum(axis=1), near, near // 50) / limit for near, limit in limits.items()]
    assert min(shares) >= 0.96 and max(shares) <= 1.05
    assert aligned.sum(axis=0).tolist() == np.loadtxt(source).sum(axis=0).tolist()
    steps = result.shifts.groupby("separation")[["scan", "shift"]].diff().dropna()
    assert (steps["shift"] / steps["scan"]).abs().max() <= 0.5


def test_a_column_of_remarks_is_only_copied(rigid, tmp_path):
    frame = pd.DataFrame(rigid, columns=list("ABCDEFG"))
    frame.insert(2, "Remarks", '=checked, "twice"')
    frame.to_csv(tmp_path / "in.csv", index=False)
    result = align(tmp_path / "in.csv", method="sva", out=tmp_path / "out", report=False)
    written = pd.read_csv(tmp_path / "out/aligned.csv")
    assert set(written.pop("Remarks")) == {'\'=checked, "twice"'} and "holds text" in str(result.summary["notes"])
    assert written.to_numpy().tolist() == align(rigid, method="sva").aligned.to_numpy().tolist()
