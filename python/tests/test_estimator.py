import pickle

import numpy as np
import pytest
from sklearn.base import clone, is_clusterer
from sklearn.cluster import KMeans
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.utils.estimator_checks import check_estimator
from support import great_circle, scatter, straight

from pmedian import PMedian

OTHER_WIDTH = "PMedian needs two columns"


class FirstTwoColumns(PMedian):
    """Takes any width, so that the checks that need another can run too."""

    def _points(self, X, is_new):
        from pmedian._sklearn import validated

        return validated(self, X, is_new).take([0, -1], axis=1)


def causes(error):
    return f"{error} {causes(error.__cause__ or error.__context__)}" if error else ""


def outcomes(estimator):
    results = check_estimator(estimator, on_fail=None, on_skip=None)
    failed = {
        own["check_name"]: causes(own["exception"]) for own in results if own["status"] == "failed"
    }
    return failed, sum(own["status"] == "passed" for own in results)


@pytest.mark.filterwarnings("ignore::pmedian.PMedianWarning")
def test_scikit_learns_checks_fail_only_for_the_width():
    failed, passed = outcomes(PMedian(3))
    assert {name: cause for name, cause in failed.items() if OTHER_WIDTH not in cause} == {}
    assert passed > 20


@pytest.mark.filterwarnings("ignore::pmedian.PMedianWarning")
def test_with_the_width_set_aside_they_pass():
    failed, _ = outcomes(FirstTwoColumns(3))
    assert failed == {}


@pytest.mark.parametrize(
    ("metric", "measure"), [("euclidean", straight), ("great_circle", great_circle)]
)
def test_its_figures_are_those_of_plain_arithmetic(metric, measure, customers):
    points, weights = customers.iloc[:, 1:3].to_numpy(), customers["Demand"].to_numpy()
    model = PMedian(4, metric=metric).fit(points, sample_weight=weights)
    apart = measure(points, model.cluster_centers_)
    np.testing.assert_allclose(model.transform(points), apart, atol=1e-7)
    assert [*model.labels_] == [*model.predict(points)] == [*apart.argmin(axis=1)]
    assert model.inertia_ == pytest.approx(apart.min(axis=1) @ weights)
    assert model.score(points, sample_weight=weights) == pytest.approx(-model.inertia_)
    means = KMeans(4, random_state=0).fit(points, sample_weight=weights).cluster_centers_
    assert model.inertia_ < measure(points, means).min(axis=1) @ weights


def test_cloning_pipelines_and_pickles(customers):
    positions = FunctionTransformer(lambda frame: frame[["Longitude", "Latitude"]])
    model = clone(PMedian(2, metric="great_circle")).set_params(n_clusters=3)
    pipeline = make_pipeline(positions, model.set_output(transform="pandas"))
    distances = pipeline.fit_transform(customers, pmedian__sample_weight=customers["Demand"])
    assert [*distances.columns] == ["pmedian0", "pmedian1", "pmedian2"]
    assert is_clusterer(model)
    copy = pickle.loads(pickle.dumps(model))
    assert [*copy.predict(positions.transform(customers))] == [*pipeline.predict(customers)]


@pytest.mark.parametrize("width", [1, 3])
def test_other_widths_are_refused(width):
    with pytest.raises(ValueError, match=OTHER_WIDTH):
        PMedian(2).fit(np.ones((5, width)))
    with pytest.raises(ValueError, match="features"):
        PMedian(2).fit(scatter(5)).predict(np.ones((5, width)))
