"""Hierarchical Archimax copulas: models for variables that come in groups and go to extremes together.

>>> import archimax
>>> scenarios = archimax.fit(frame).model.sample(1000, seed=1)

Options are the command's, with underscores for hyphens. A mistake raises ValueError, and a doubt warns with
ArchimaxWarning. Java starts on first use, with any options in the environment variable ARCHIMAX_OPTS.
"""

from importlib.metadata import version

from ._call import ArchimaxWarning
from ._fit import Fit, fit
from ._model import Model, read

__all__ = ["ArchimaxWarning", "Fit", "Model", "fit", "read"]
__version__ = version(__name__)
