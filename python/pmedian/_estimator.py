"""`PMedian`, a clusterer for scikit-learn that also works where that is not installed."""

import numbers
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pmedian import _native
from pmedian._calls import solve
from pmedian._sklearn import Clusterer, validated
from pmedian._typed import Solving


class PMedian(Clusterer):
    """Clusters points on a map so that the weighted sum of distances to the centres is least.

    `KMeans` minimises squared distances, so remote points pull its centres away from the demand.

    Args:
        n_clusters: The number of centres. There are fewer if the points have fewer positions.
        metric: With `great_circle` the two columns are longitude and latitude in degrees, and
            distances are in kilometres.
        method, gap, time_limit, threads: As for `solve`.
        random_state: The seed. None is 0, so that a fit can always be repeated.

    Attributes:
        cluster_centers_: A row of two coordinates for each centre.
        labels_: The index of each point's centre.
        inertia_: The sum of weight times distance, which is not squared.
        plan_: The whole `Plan`, with its bound, status and map.
    """

    __module__ = "pmedian"

    cluster_centers_: NDArray[np.float64]
    labels_: NDArray[np.int64]

    def __init__(
        self,
        n_clusters: int = 8,
        *,
        metric: Literal["euclidean", "great_circle"] = "euclidean",
        method: Literal["auto", "search", "altern", "gsrs"] = "auto",
        gap: float = 1e-6,
        time_limit: float = 30.0,
        threads: int | None = None,
        random_state: int | np.random.RandomState | None = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.metric = metric
        self.method = method
        self.gap = gap
        self.time_limit = time_limit
        self.threads = threads
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None) -> Self:
        """Places the centres. `y` is ignored."""
        points = self._points(X, is_new=True)
        count, seed = self.n_clusters, self.random_state
        if not isinstance(count, numbers.Integral) or count < 1:
            raise ValueError(f"`n_clusters` must be a whole number from 1, and not {count!r}")
        if len(points) < count:
            raise ValueError(f"n_samples={len(points)} is less than n_clusters={count}")
        if self.metric not in ("euclidean", "great_circle"):
            raise ValueError(f"`metric` must be euclidean or great_circle, and not {self.metric!r}")
        axes: Solving = (
            {"x": "x", "y": "y"} if self.metric == "euclidean" else {"lon": "x", "lat": "y"}
        )
        keywords: Solving = {
            **axes,
            "weight": _weights(sample_weight, len(points)),
            "method": self.method,
            "gap": self.gap,
            "time_limit": self.time_limit,
            "threads": self.threads,
            "seed": seed.randint(2**31 - 1) if isinstance(seed, np.random.RandomState) else seed,
        }
        self.plan_ = solve(points, int(count), **keywords)
        self.cluster_centers_ = self.plan_.facilities.iloc[:, :2].to_numpy(float, copy=True)
        self.labels_ = self.plan_.assignments["facility"].to_numpy(np.int64) - 1
        self.inertia_ = self.plan_.cost
        self._n_features_out = len(self.cluster_centers_)
        return self

    def predict(self, X: ArrayLike) -> NDArray[np.int64]:
        """The index of each point's nearest centre."""
        return np.frombuffer(_native.nearest(*self._against_centres(X))[0], "<i8")

    def transform(self, X: ArrayLike) -> NDArray[np.float64]:
        """The distance from each point to each centre."""
        distances = np.frombuffer(_native.distances(*self._against_centres(X)), "<f8")
        return distances.reshape(-1, len(self.cluster_centers_))

    def score(
        self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None
    ) -> float:
        """Minus the sum of weight times distance to the nearest centre."""
        distances = np.frombuffer(_native.nearest(*self._against_centres(X))[1], "<f8")
        weights = _weights(sample_weight, len(distances))
        return -float(distances.sum() if weights is None else distances @ weights)

    def fit_predict(
        self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None
    ) -> NDArray[np.int64]:
        """Fits, and gives `labels_`."""
        return self.fit(X, sample_weight=sample_weight).labels_

    def fit_transform(
        self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None
    ) -> NDArray[np.float64]:
        """Fits, and gives the distances to the centres."""
        return self.fit(X, sample_weight=sample_weight).transform(X)

    def _points(self, X: ArrayLike, is_new: bool) -> NDArray[np.float64]:
        points = validated(self, X, is_new)
        if points.ndim != 2 or points.shape[1] != 2:
            width = f"{points.shape[1]} feature(s)" if points.ndim == 2 else "another shape"
            raise ValueError(f"PMedian needs two columns of coordinates, and X has {width}")
        return points

    def _against_centres(self, X: ArrayLike) -> tuple[bytes, bytes, bool]:
        points = self._points(X, is_new=False)
        pairs, centres = (own.astype("<f8").tobytes() for own in (points, self.cluster_centers_))
        return pairs, centres, self.metric == "great_circle"


def _weights(given: Any, rows: int) -> NDArray[np.float64] | None:
    if given is None:
        return None
    weights = np.asarray(given, dtype=float)
    weights = np.full(rows, weights) if weights.ndim == 0 else weights
    if weights.shape != (rows,):
        raise ValueError(f"`sample_weight` has the shape {weights.shape}, for {rows} rows")
    if not (np.isfinite(weights).all() and (weights >= 0).all() and weights.any()):
        raise ValueError(
            "`sample_weight` must be finite and not negative, and not every weight zero"
        )
    return weights
