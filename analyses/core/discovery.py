"""Finding declarations, so that adding one means editing no list."""

from importlib import import_module
from pkgutil import walk_packages
from typing import TypeVar

T = TypeVar("T")


def declared_in(package: str, kind: type[T]) -> list[T]:
    """The module-level instances of `kind` in the folders of a package."""
    found: dict[int, T] = {}
    for module in walk_packages(import_module(package).__path__, f"{package}."):
        # The package's own modules are the ones that use what is found here.
        if module.name.count(".") > 1:
            values = vars(import_module(module.name)).values()
            found |= {id(value): value for value in values if isinstance(value, kind)}
    return list(found.values())
