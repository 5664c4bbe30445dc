"""The command's kinds of failure, under the names that it gives them."""


class GreediError(Exception):
    """The base of every failure that greedi can explain."""


class UsageError(GreediError, ValueError):
    """The options are invalid, or contradict each other or the data."""


class InputError(GreediError, ValueError):
    """The data cannot be read. The message names the place and the cause."""


class TaskError(GreediError):
    """A task failed in a way that running it again would not mend."""


class ClusterError(GreediError):
    """Redis or the store cannot be reached, or refuses what greedi needs of it."""


class JobError(GreediError):
    """A job on a cluster failed, or was cancelled or removed."""


class CommandNotFoundError(GreediError):
    """The greedi command is not installed, or cannot be started."""


class GreediWarning(UserWarning):
    """The answer may be to another question than was meant. It names the option that settles it."""


ERRORS_BY_NAME: dict[str, type[GreediError]] = {
    error.__name__: error for error in (UsageError, InputError, TaskError, ClusterError, JobError)
}
