"""What `PMedian` takes from scikit-learn, or does without."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

try:
    from sklearn import base
    from sklearn.utils.validation import check_is_fitted, validate_data
except ImportError:
    _IS_INSTALLED = False
else:
    _IS_INSTALLED = True

if TYPE_CHECKING or not _IS_INSTALLED:

    class Clusterer:
        pass

else:

    class Clusterer(
        base.ClassNamePrefixFeaturesOutMixin,
        base.TransformerMixin,
        base.ClusterMixin,
        base.BaseEstimator,
    ):
        pass


def validated(estimator: Any, X: ArrayLike, is_new: bool) -> NDArray[np.float64]:
    """X as floats. Unless it `is_new`, the estimator must have been fitted."""
    if _IS_INSTALLED:
        if not is_new:
            check_is_fitted(estimator, "cluster_centers_")
        X = validate_data(estimator, X, reset=is_new, dtype=np.float64)
    elif not (is_new or hasattr(estimator, "cluster_centers_")):
        raise ValueError("this PMedian is not fitted yet; call `fit` first")
    return np.asarray(X, dtype=np.float64)
