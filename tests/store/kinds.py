"""Every class that is stored with a plant, found by looking through the package."""

import importlib
import pkgutil

import ctcore


def stored_classes():
    names = [found.name for found in pkgutil.walk_packages(ctcore.__path__, "ctcore.")]
    modules = [importlib.import_module(name) for name in names if name != "ctcore.__main__"]
    return {
        value
        for module in modules
        for value in vars(module).values()
        if isinstance(value, type) and "KIND" in vars(value)
    }
