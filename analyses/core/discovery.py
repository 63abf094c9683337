"""Finding declarations, so that adding one means editing no list."""

from importlib import import_module
from pkgutil import walk_packages
from typing import TypeVar

T = TypeVar("T")

# Like a package's own modules, these use what is found here, and declare nothing.
_FRAME_FOLDERS = ("core", "data", "home", "inputs", "parts", "shared")


def declared_in(package: str, kind: type[T]) -> list[T]:
    """The module-level instances of `kind` in the folders of a package."""
    found: dict[int, T] = {}
    for module in walk_packages(import_module(package).__path__, f"{package}."):
        folder, *inside = module.name.removeprefix(f"{package}.").split(".")
        if inside and folder not in _FRAME_FOLDERS:
            values = vars(import_module(module.name)).values()
            found |= {id(value): value for value in values if isinstance(value, kind)}
    return list(found.values())
