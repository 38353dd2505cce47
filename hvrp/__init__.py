"""Formulations, valid inequalities and bounds for the heterogeneous vehicle routing problem."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hvrp.api.public import *  # noqa: F403
else:
    # The names load on first use, so that the program handles signals before the slow imports.
    def __getattr__(name: str) -> object:
        public = import_module("hvrp.api.public")
        for each in ["__all__", *public.__all__]:
            globals().setdefault(each, getattr(public, each))
        if name not in globals():  # The import has also put the subpackages there.
            raise AttributeError(f"module 'hvrp' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*__getattr__("__all__"), *globals()})
