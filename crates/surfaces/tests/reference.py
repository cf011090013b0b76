"""Prints the values that statistics.rs expects, from independent implementations.

pip install esda libpysal pykrige scipy && python reference.py
"""

import numpy as np
from esda.moran import Moran
from libpysal.weights import KNN
from numpy.typing import NDArray
from pykrige.ok import OrdinaryKriging
from scipy.optimize import curve_fit
from scipy.spatial.distance import pdist

Array = NDArray[np.float64]


def spherical(distance: Array, nugget: float, partial_sill: float, reach: float) -> Array:
    share = np.minimum(distance / reach, 1)
    return np.asarray(nugget + partial_sill * (1.5 * share - 0.5 * share**3))


def main() -> None:
    i = np.arange(300.0)
    x, y, noise = (
        (i * i * 0.6180339887) % 1,
        (i * i * 0.4142135624) % 1,
        (i * i * 0.73205) % 1,
    )
    weight = 5 + np.sin(9 * x) + np.cos(7 * y) + 3 * noise
    points = np.column_stack([x, y])

    for k in (1, 8):
        print("Moran", k, Moran(weight, KNN(points, k=k), permutations=0).I)

    parameters = {"nugget": 0.4, "psill": 1.5, "range": 0.35}
    kriging = OrdinaryKriging(x, y, weight, "spherical", parameters)
    at = ([0.5, 0.02, 0.9, 1.3], [0.5, 0.97, 0.13, -0.2])
    print(
        "kriging",
        kriging.execute("points", *at, backend="loop", n_closest_points=48)[0].tolist(),
    )

    distance, semivariance = pdist(points), pdist(weight[:, None], "sqeuclidean") / 2
    bins = (distance / (np.hypot(np.ptp(x), np.ptp(y)) / 2) * 20).astype(int)
    pairs = np.bincount(bins)[:20]
    lags, values = (np.bincount(bins, of)[:20] / pairs for of in (distance, semivariance))
    print(
        "variogram",
        curve_fit(spherical, lags, values, [0.5, 1, 0.3], pairs**-0.5)[0].tolist(),
    )


if __name__ == "__main__":
    main()
