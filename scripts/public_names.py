"""Prints the package's public modules, classes, functions and arguments, for tests/releases/public_names/.

Each line is `module`, `module:name` or `module:name(arguments)`. An argument with a default ends in `=`.
"""

import ast
import sys
from collections.abc import Iterator
from pathlib import Path


def _arguments(function: ast.FunctionDef) -> Iterator[str]:
    given = function.args
    positional = [*given.posonlyargs, *given.args]
    required = len(positional) - len(given.defaults)
    for position, argument in enumerate(positional):
        if argument.arg not in ("self", "cls"):
            yield argument.arg + "=" * (position >= required)
    if given.kwonlyargs:
        yield "*"
    for argument, default in zip(given.kwonlyargs, given.kw_defaults, strict=True):
        yield argument.arg + "=" * (default is not None)


def _names(body: list[ast.stmt], prefix: str, *, in_class: bool = False) -> Iterator[str]:
    for node in body:
        match node:
            case ast.ClassDef(name=name) if not name.startswith("_") and name != "Meta":
                yield prefix + name
                yield from _names(node.body, f"{prefix}{name}.", in_class=True)
            case ast.FunctionDef(name=name) if not name.startswith("_") or name == "__init__":
                yield f"{prefix}{name}({','.join(_arguments(node))})"
            case ast.AnnAssign(target=ast.Name(id=name)) if in_class and not name.startswith("_"):
                yield prefix + name


def public_names(package: Path) -> Iterator[str]:
    for path in sorted(package.rglob("*.py")):
        parts = path.relative_to(package.parent).with_suffix("").parts
        # `child` and `__main__` are programs, which run when imported.
        if "migrations" not in parts and parts[-1] not in ("__main__", "child", "wsgi"):
            module = ".".join(parts).removesuffix(".__init__")
            yield module
            yield from _names(ast.parse(path.read_text()).body, f"{module}:")


if __name__ == "__main__":
    print(*public_names(Path(sys.argv[1] if sys.argv[1:] else "ems_field")), sep="\n")
