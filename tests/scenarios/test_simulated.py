from sdlab.scenarios import simulated
from sdlab.scenarios.scenario import Scenario


def test_an_oversized_simulation_is_cut_down_and_says_so():
    for gamma in (0.01, 1, 100):
        cut = simulated.SimulationPlan.of(Scenario(gamma=gamma), simulated.Sampling(2000, 100))
        assert cut.work * cut.sampling.draws <= simulated.MOST_WORK
        assert cut.sampling.n * cut.scenario.p <= simulated.MOST_CELLS
        assert ("size limits" in cut.describe()) == (gamma >= 1)
