import pytest

import sdcore
from sdlab.scenarios.floor import drawn_floor
from sdlab.scenarios.scenario import Scenario


@pytest.mark.parametrize("gamma", [0.5, 1.0, 4.0])
@pytest.mark.parametrize("snr", [0.01, 1.0, 1.234, 100.0])
def test_the_drawn_floor_is_the_core_s_at_a_slider_s_stops_and_between_them(snr, gamma):
    model = Scenario(snr=snr, gamma=gamma)
    expected = sdcore.risk_floor(
        gamma=gamma, eigenvalues=model.eigenvalues, signal_energy=snr * model.profile
    )
    assert drawn_floor(model) == pytest.approx(expected, rel=1e-6)
