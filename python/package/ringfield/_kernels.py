"""A function for each kernel in the library's table."""

from . import _native
from ._broadcast import kernel_function

_functions = {each.__name__: each for each in map(kernel_function, _native.kernels())}
globals().update(_functions)
__all__ = list(_functions)
