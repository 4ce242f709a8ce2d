from ccscurate.chem.ccs_notation import ccs_notation


def test_platform_and_gas():
    assert ccs_notation("TW", "N2") == "ᵀᵂCCS(N2)"
    assert ccs_notation("tims", "N2", calibrant_gas="N2") == "ᵀᴵᴹˢCCS(N2)"


def test_primary_values_and_calibration_in_another_gas():
    assert ccs_notation("DT", "He", primary=True) == "ᴰᵀ˒¹ʳʸCCS(He)"
    assert ccs_notation("TW", "N2", calibrant_gas="He") == "ᵀᵂCCS(N2→He)"


def test_what_is_unknown_is_left_out():
    assert (ccs_notation(), ccs_notation("other", "He")) == ("CCS", "CCS(He)")
