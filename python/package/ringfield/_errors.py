"""The exceptions, whose messages are those of the command."""


class Error(Exception):
    """Anything that ringfield refuses or gives up."""


class InputError(Error, ValueError):
    """A file, a key or a value is not valid."""


class SolverError(Error, ArithmeticError):
    """The input is valid, but no trustworthy number was reached."""
