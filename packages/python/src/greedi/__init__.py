"""Picks the best k items of a large data set, by running the greedi command.

    import greedi
    picks = greedi.select(embeddings, k=100, metric="cosine").indices
"""

from ._errors import (
    ClusterError,
    CommandNotFoundError,
    GreediError,
    GreediWarning,
    InputError,
    JobError,
    TaskError,
    UsageError,
)
from ._generated import VERSION, evaluate, select
from ._result import Evaluation, Result

__version__ = VERSION

__all__ = [
    "ClusterError",
    "CommandNotFoundError",
    "Evaluation",
    "GreediError",
    "GreediWarning",
    "InputError",
    "JobError",
    "Result",
    "TaskError",
    "UsageError",
    "evaluate",
    "select",
]
