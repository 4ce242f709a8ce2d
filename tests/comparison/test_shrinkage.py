import numpy as np
import pandas as pd
import pytest

from ccscurate.comparison.shrinkage import choose_fit


def standards(n, seed, class_sd=0.3, slope=0.0005):
    random = np.random.default_rng(seed)
    size, kind = random.uniform(700, 1600, n), random.integers(0, 4, n)
    bias = 1 + slope * size + random.normal(0, class_sd, 4)[kind] + random.normal(0, 0.3, n)
    adduct = random.choice(["[M+H]+", "[M+Na]+"], n)
    return pd.DataFrame({"size": size, "bias": bias, "class": [f"class {k}" for k in kind], "adduct": adduct})


@pytest.mark.parametrize("model", ["constant", "linear", "class", "auto"])
def test_held_out_values_equal_choosing_and_fitting_again_without_the_standard(model):
    known = standards(14, seed=2)
    measured = known.assign(size=known["size"] * 1.02)
    again = [
        choose_fit(known.drop(i), measured.drop(i), model).fit.predict(measured.loc[[i]])[0][0] for i in known.index
    ]
    assert choose_fit(known, measured, model).held_out == pytest.approx(again)


@pytest.mark.parametrize(
    ("class_sd", "slope", "model"), [(0, 0, "constant"), (0, 0.002, "linear"), (1, 0.002, "class")]
)
def test_auto_chooses_the_model_that_made_the_data(class_sd, slope, model):
    known = standards(80, 0, class_sd, slope)
    assert choose_fit(known, known, "auto").fit.terms.model == model


def test_an_unseen_class_gets_the_common_line_and_a_wider_uncertainty():
    known = standards(80, 0, class_sd=1)
    fit = choose_fit(known, known, "class").fit
    expected, uncertainty = fit.predict(pd.DataFrame({"size": 1000.0, "class": ["class 0", "new"], "adduct": "[M+K]+"}))
    assert expected[1] == pytest.approx(np.dot(fit.line(), [1, 1000]))
    assert uncertainty[1] > uncertainty[0]


@pytest.mark.parametrize("n", [5, 30])
def test_two_uncertainties_cover_about_95_percent(n):
    inside = []
    for seed in range(30):
        ions = standards(n + 50, seed)
        expected, uncertainty = choose_fit(ions[:n], ions[:n], "auto").fit.predict(ions[n:])
        inside += list(abs(ions["bias"][n:] - expected) <= 2 * uncertainty)
    assert 0.85 < np.mean(inside) < 0.98
