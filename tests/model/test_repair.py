import numpy as np
import pytest
from models import assert_outputs_belong, mixed

import moo

STOCK = np.geomspace(0.004, 0.1, 7)
GAINS = np.array([1.0, 2.0, 3.0])


def portfolio(repair, vectorized=False, seen=None):
    def simulate(weights):
        assert np.allclose(weights.sum(axis=-1), 1)
        if seen is not None:
            seen.append(weights)
        return {"risk": (weights**2).sum(axis=-1), "gain": weights @ GAINS, "echo": weights}

    variables, objectives = {"weights": moo.Real(0, 1, size=3)}, {"risk": "min", "gain": "max"}
    return moo.Model(simulate, variables, objectives, repair=repair, vectorized=vectorized)


def normalised(weights):
    with np.errstate(invalid="ignore"):
        return weights / weights.sum(axis=-1, keepdims=True)


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize(
    "repair",
    [
        normalised,
        lambda weights: {"weights": normalised(weights)},
        lambda **design: {"weights": normalised(design["weights"])},
        lambda design: design | {"weights": normalised(design["weights"])},
        lambda weights, rng: normalised(weights + 1e-9 * rng.random(weights.shape)),
    ],
)
def test_the_repaired_design_is_evaluated_and_returned(repair, vectorized):
    result = moo.minimize(portfolio(repair, vectorized), population=20, generations=30)
    assert np.array_equal(result.X, np.stack(result.designs()["echo"]))
    assert result.F[:, 0].min() == pytest.approx(1 / 3, abs=0.005)


@pytest.mark.parametrize("name", ["nsga2", "eps_moea", "spotlight", "saff", "pymoo:nsga3"])
def test_each_type_can_be_repaired_to_the_last_bit(name):
    def repair(thickness, ribs, braces, order):
        braces[0] = True
        return {
            "thickness": STOCK[np.abs(STOCK - thickness).argmin()],
            "ribs": ribs - ribs % 2,
            "material": "oak",
            "braces": braces,
            "order": np.roll(order, -order.argmin()),
        }

    model = mixed(1 if name == "saff" else 2, repair=repair)
    designs = moo.minimize(model, name, population=20, generations=5).designs()
    assert_outputs_belong(designs)
    assert designs["thickness"].isin(STOCK).all() and not (designs["ribs"] % 2).any()
    assert {(d.material, d.braces[0], d.order[0]) for d in designs.itertuples()} == {("oak", 1, 0)}


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize("name", ["nsga2", "paes"])
def test_a_design_that_cannot_be_repaired_is_invalid_and_not_simulated(name, vectorized):
    seen = []
    model = portfolio(lambda weights: normalised(weights * (weights > 0.9)), vectorized, seen)
    result = moo.minimize(model, name, evaluations=300)
    assert 0 < result.invalid_evaluations == 300 - len(np.vstack(seen))
    assert np.array_equal(result.X, np.stack(result.designs()["echo"]))


@pytest.mark.parametrize("name", ["material", "order", "braces"])
def test_nan_gives_up_on_a_variable_of_any_type(name):
    result = moo.minimize(
        mixed(repair=lambda ribs: {name: np.nan} if ribs > 4 else {}), generations=2
    )
    assert result.invalid_evaluations and result.designs()["ribs"].max() <= 4


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_plain_problem_takes_a_repair_on_arrays(vectorized):
    def objectives(X):
        return np.stack([(X**2).sum(axis=-1), -X @ GAINS], axis=-1)

    problem = moo.Problem(objectives, 0, [1, 1, 1], 2, vectorized=vectorized, repair=normalised)
    result = moo.minimize(problem, generations=10)
    np.testing.assert_allclose(result.X.sum(axis=1), 1)
    np.testing.assert_allclose(objectives(result.X), result.F)


@pytest.mark.parametrize(
    ("repair", "message"),
    [
        (lambda thickness: 0.2, r"thickness=0.2, but it must be a number from 0.001 to 0.1"),
        (lambda ribs: 2.5, r"ribs=2.5, but it must be a whole number"),
        (lambda material: "tin", r"'material' a value that it cannot take: 'tin'"),
        (lambda order: order * 0, r"'order' a value .* each of 0 to 4 once"),
        (lambda braces: braces[:2], r"'braces' the shape \(2,\), not \(4,\)"),
        (lambda braces: braces * 0 + 2, r"braces\[0\]=2"),
        (lambda ribs: {"rib": 2}, r"unknown variable 'rib'. Did you mean 'ribs'"),
        (lambda ribs: None, r"repair returned None"),
        (lambda ribs, rods: {}, r"repair needs 'rods'"),
        (lambda rib: rib - 1, r"parameter 'rib' is none of the variables"),
        (3, r"repair=3 must be a function"),
    ],
)
def test_a_wrong_repair_is_refused_by_name(repair, message):
    with pytest.raises(moo.InputError, match=message):
        moo.minimize(mixed(function=lambda **_: pytest.fail("evaluated"), repair=repair))
