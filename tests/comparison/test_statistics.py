import numpy as np
import pandas as pd
import pytest
from scipy import stats

from ccscurate import compare
from ccscurate.comparison.outliers import find_outliers
from ccscurate.comparison.statistics import bias_statistics


def interval(figures, stem, unit="_pct"):
    return figures[f"{stem}_low{unit}"], figures[f"{stem}_high{unit}"]


def test_figures_and_intervals_agree_with_scipy():
    random = np.random.default_rng(0)
    size = random.uniform(600, 1600, 120)
    bias = size / 1000 - 0.5 + random.uniform(-1, 1, 120)
    figures, line = bias_statistics(bias, size), stats.linregress(size, bias)
    assert interval(figures, "mean_bias") == pytest.approx(stats.ttest_1samp(bias, 0).confidence_interval())
    assert interval(figures, "pearson_r", "") == pytest.approx(stats.pearsonr(size, bias).confidence_interval())
    assert (figures["trend_slope"], figures["trend_intercept_pct"]) == pytest.approx((line.slope, line.intercept))
    assert figures["trend_p"] == pytest.approx(line.pvalue)
    assert figures["trend_slope_high"] == pytest.approx(line.slope + stats.t.ppf(0.975, 118) * line.stderr)
    wilson = stats.binomtest(int((abs(bias) <= 1).sum()), 120).proportion_ci(method="wilson")
    assert interval(figures, "within_1") == pytest.approx(100 * np.array(wilson))
    assert interval(figures, "p95_abs_bias") == pytest.approx(
        stats.quantile_test(abs(bias), p=0.95).confidence_interval()
    )
    assert interval(figures, "sd_bias") == pytest.approx(
        bias.std(ddof=1) * np.sqrt(119 / stats.chi2.ppf([0.975, 0.025], 119))
    )
    assert figures["upper_limit_pct"] == pytest.approx(bias.mean() + 1.96 * bias.std(ddof=1))


def test_the_interval_of_the_sd_allows_for_heavy_tails():
    random = np.random.default_rng(1)
    found = [bias_statistics(random.laplace(0, 0.5**0.5, 150), np.ones(150)) for _ in range(300)]
    assert np.mean([low <= 1 <= high for low, high in (interval(each, "sd_bias") for each in found)]) > 0.9


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("bias", [[1.0], [1.0, 2.0], [1.0, 1.0, 1.0], [1.0, 2.0, 3.0], [1.0, 2.0, 3.0, 4.0]])
def test_few_or_equal_values_give_no_warning(bias):
    figures = bias_statistics(np.array(bias), np.arange(len(bias), dtype=float))
    assert figures["mean_bias_pct"] == np.mean(bias)
    assert np.isnan(figures["p95_abs_bias_high_pct"])


def test_a_bias_of_exactly_one_percent_is_within_it():
    assert (
        bias_statistics(100 * (np.array([202.0, 151.5, 124.634]) / [200, 150, 123.4] - 1), np.arange(3.0))[
            "within_1_pct"
        ]
        == 100
    )


@pytest.mark.parametrize(
    ("bias", "pattern", "words"),
    [
        (lambda size: -1.5, "offset", "a constant offset: it reads 1.4"),
        (lambda size: (size - 1100) / 300, "trend", "a trend with size"),
        (lambda size: 0, "scatter", "only scatter"),
    ],
)
def test_the_conclusion_names_the_pattern_despite_an_outlier(simulate, bias, pattern, words):
    table, reference = simulate(60, bias, sd=0.3)
    table.loc[59, "ccs"] *= 0.85
    result = compare(table, reference)
    assert result.summary["datasets"][0]["pattern"] == pattern
    assert words in result.headline
    assert "59 of 60 ions" in result.headline


def test_outliers_are_judged_after_the_systematic_part(simulate):
    table, reference = simulate(60, lambda size: (size - 600) / 200, sd=0.1)
    table.loc[55, "ccs"] = reference.loc[55, "ccs"]
    pairs = compare(table, reference).pairs
    assert pairs.loc[pairs["outlier"], ["name", "bias_pct"]].values.tolist() == [["ion 55", 0]]
    assert pairs["bias_pct"].max() > 4


def test_a_shifted_class_is_no_set_of_outliers():
    classes = pd.Series(["a", "a", "a", "a", "b"] * 8)
    bias = np.where(classes == "b", 3, 0) + np.random.default_rng(0).normal(0, 0.1, 40)
    bias[4] = 0
    assert np.flatnonzero(find_outliers(bias, np.arange(40.0), [classes])[1]).tolist() == [4]


def test_statistics_by_polarity_adduct_and_class(simulate):
    plus, minus = simulate(12, lambda size: 1, sd=0.1), simulate(8, lambda size: -1, sd=0.1, adduct="[M-H]-")
    reference = pd.concat([plus[1].assign(**{"class": "Steroids"}), minus[1]])
    result = compare(pd.concat([plus[0], minus[0]]), reference)
    assert result.statistics[["by", "group", "n"]].values.tolist() == [
        ["all", "", 20],
        ["polarity", "positive", 12],
        ["polarity", "negative", 8],
        ["adduct", "[M+H]+", 12],
        ["adduct", "[M-H]-", 8],
        ["class", "Steroids", 12],
    ]
    assert result.statistics["mean_bias_pct"].tolist() == pytest.approx([0.2, 1, -1, 1, -1, 1], abs=0.1)
    assert "depends on the polarity" in result.headline
