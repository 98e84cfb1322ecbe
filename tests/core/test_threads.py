import threading

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from sdcore import simulate
from sdcore.simulation import Simulation
from sdcore.threads import borrowed_threads, in_order


def numpy_threads():
    """By threadpoolctl, which finds the library in its own way."""
    for library in threadpool_info():
        if library["internal_api"] == "openblas" and "numpy" in library["filepath"]:
            return library["num_threads"]
    pytest.skip("this numpy does not bring its own OpenBLAS")


@pytest.mark.parametrize("workers", [1, 3])
def test_results_come_in_order_and_items_are_drawn_just_ahead(workers):
    drawn = []
    results = in_order(lambda item: item**2, (drawn.append(i) or i for i in range(50)), workers)
    for at, result in enumerate(results):
        assert result == at**2 and len(drawn) <= at + workers + 1
    assert len(drawn) == 50


def test_a_failure_on_a_worker_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        list(in_order(lambda item: 1 / item, range(-9, 9), 2))


def test_the_threads_come_back_after_a_failure():
    with threadpool_limits(3):
        with pytest.raises(KeyError), borrowed_threads() as count:
            assert (numpy_threads(), count) == (1, 3)
            raise KeyError
        assert numpy_threads() == 3


def test_the_threads_come_back_whichever_borrower_ends_first():
    with threadpool_limits(3):
        numpy_threads()
        first, second = borrowed_threads(), borrowed_threads()
        assert (first.__enter__(), second.__enter__()) == (3, 1)
        first.__exit__(None, None, None)
        second.__exit__(None, None, None)
        assert numpy_threads() == 3


@pytest.mark.parametrize(
    ("limit", "n", "workers", "in_caller", "blas"),
    [
        (2, 20, None, False, 1),
        (1, 20, None, True, 1),
        (2, 20, 1, True, 2),
        (2, 500_001, None, True, 2),
        (2, 500_001, 2, False, 1),
    ],
)
def test_small_draws_share_as_many_threads_as_blas_may_use(
    monkeypatch, limit, n, workers, in_caller, blas
):
    seen, of_draw = set(), Simulation.of_draw

    def watched(*arguments, **settings):
        seen.add((threading.current_thread() is threading.main_thread(), numpy_threads()))
        return of_draw(*arguments, **settings)

    monkeypatch.setattr(Simulation, "of_draw", watched)
    model = {"eigenvalues": [2, 1], "signal_energy": [1, 1], "methods": []}
    with threadpool_limits(limit):
        simulate([1], n=n, draws=2, workers=workers, **model)
        assert (seen, numpy_threads()) == ({(in_caller, blas)}, limit)
