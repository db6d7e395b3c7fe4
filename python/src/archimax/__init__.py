"""Hierarchical Archimax copulas: models for variables that come in groups and go to extremes together.

>>> import archimax
>>> scenarios = archimax.fit(frame).model.sample(1000, seed=1)

Options are the command's, with underscores for hyphens. A mistake raises ValueError, and a doubt warns with
ArchimaxWarning. Java starts on first use, with any options in the environment variable ARCHIMAX_OPTS.
`archimax.CopulaEstimator` is the fit as an estimator of scikit-learn.
"""

from importlib.metadata import version
from typing import Any

from ._call import ArchimaxWarning
from ._fit import Fit, fit
from ._model import Model, read
from ._picture import Picture, plot
from ._risk import Risk
from ._tables import plugins, read_table

__all__ = ["ArchimaxWarning", "Fit", "Model", "Picture", "Risk", "fit", "plot", "plugins", "read", "read_table"]
__version__ = version(__name__)


def __getattr__(name: str) -> Any:
    """scikit-learn is optional, so it is imported only with its estimator."""
    if name == "CopulaEstimator":
        from ._estimator import CopulaEstimator
        return CopulaEstimator
    raise AttributeError(f"module 'archimax' has no attribute '{name}'")
