"""Released import paths that have moved. Importing an old path gives the module at its new one."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED_MODULES: dict[str, str] = {
    "ems_field.command.acting": "ems_field.console.acting",
    "ems_field.command.amendments": "ems_field.console.amendments",
    "ems_field.command.cards": "ems_field.console.cards",
    "ems_field.command.landing_zone": "ems_field.console.landing_zone",
    "ems_field.command.live": "ems_field.console.live",
    "ems_field.command.positions": "ems_field.console.positions",
    "ems_field.command.sheets": "ems_field.console.sheets",
    "ems_field.review.templatetags.admin_home": "ems_field.admin_site.templatetags.admin_home",
}


class _MovedModules(MetaPathFinder, Loader):
    def find_spec(self, fullname: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(fullname, self) if fullname in MOVED_MODULES else None

    def exec_module(self, module: ModuleType) -> None:
        # The import system hands back whatever is registered under the name once this returns.
        sys.modules[module.__name__] = import_module(MOVED_MODULES[module.__name__])


def keep_old_paths() -> None:
    sys.meta_path.append(_MovedModules())
