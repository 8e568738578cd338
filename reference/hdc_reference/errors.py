"""The two ways in which a request fails. Each message names the cause and the way out."""


class InputError(ValueError):
    """Bad data, a bad option or a missing tool. The command line exits with 2."""


class CheckError(RuntimeError):
    """A sound request whose check failed: no fit, missed timing. The command line exits with 1."""
