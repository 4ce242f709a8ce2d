import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ccscurate import InputError, convert, physics

# Bruker's values for three tune-mix anions, at 305 K.
BRUKER = pd.DataFrame({"mz": [301.998139, 601.978977, 1033.988109], "1/K0": [0.6689896, 0.8824275, 1.2581828]})


def test_convert_gives_brukers_values(run):
    assert convert(BRUKER).converted["ccs"].tolist() == pytest.approx([140.040, 180.770, 255.340], abs=1e-3)
    assert "1/K0 0.66899" in run("convert", "--ccs", 140.040, "--mz", 301.998139).out


@given(st.floats(30, 2e4), st.floats(20, 2e4), st.integers(1, 60), st.floats(80, 600), st.sampled_from(["N2", "He"]))
def test_ccs_and_k0_make_a_round_trip(ccs, mz, charge, kelvin, gas):
    mass = physics.gas_mass(gas)
    k0 = physics.k0_from_ccs(ccs, mz, charge, kelvin, mass)
    # The practical form of the Mason-Schamp equation, whose constant is 18,510 in these units.
    assert k0 == pytest.approx(18510 * charge / ccs * ((1 / (mz * charge) + 1 / mass) / kelvin) ** 0.5, rel=1e-4)
    assert physics.ccs_from_k0(k0, mz, -charge, kelvin, mass) == pytest.approx(ccs, rel=1e-12)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"ccs": 200}, "m/z"),
        ({"ccs": 200, "k0": 1, "mz": 300}, "exactly one"),
        ({"ccs": 200, "mz": 300, "temperature": 25}, "kelvin"),
        ({"ccs": 200, "mz": 300, "gas": "Xe2"}, "drift gas"),
    ],
)
def test_an_unclear_conversion_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        convert(**arguments)
