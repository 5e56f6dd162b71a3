"""Check that the package keeps every release's public interface, or store a new release's.

The interface is kept as an outline: Python source with a nested class for each public module, which holds names and
signatures alone. griffe reads the package without importing it, and judges the differences between two outlines.
"""

import argparse
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path

import griffe

ROOT = Path(__file__).parents[1]
STORED = ROOT / "tools" / "released"
# Release 487138a declared these private, though their names have no underscore.
PRIVATE = {"soilpress.files", "soilpress.plots", "soilpress.printouts", "soilpress.verify.render"}


class _Records(griffe.Extension):
    """Tells griffe that `record` makes a dataclass, so that it works out the constructor."""

    def on_class_instance(self, *, cls: griffe.Class, **_: object) -> None:
        for decorator in cls.decorators:
            if str(decorator.value) == "record":
                decorator.value = griffe.ExprName("dataclasses.dataclass")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--source", type=Path, default=ROOT / "pyfacade", help="the folder that holds the package")
    parser.add_argument("--store", metavar="RELEASE", help="keep its interface, as that of this release")
    flags = parser.parse_args()
    package = griffe.load(
        "soilpress",
        search_paths=[flags.source],
        extensions=griffe.load_extensions(_Records),
        allow_inspection=False,
        try_relative_path=False,
    )
    current = outline("soilpress", package)
    if flags.store:
        (STORED / f"{flags.store}.txt").write_text(current, encoding="utf-8")
        return 0
    return max(_check(release, current) for release in sorted(STORED.glob("*.txt")))


def _check(release: Path, current: str) -> int:
    """Print what would break a program that was written for the release, and return 1 if anything would."""
    breaks = list(griffe.find_breaking_changes(_parse(release.read_text(encoding="utf-8")), _parse(current)))
    for each in breaks:
        print(each.explain(griffe.ExplanationStyle.MARKDOWN).replace("`interface.", "`"))
    print(f"{len(breaks)} breaking changes to the interface of {release.stem}")
    return 1 if breaks else 0


def outline(name: str, item: griffe.Object | griffe.Alias) -> str:
    """The source for an object and its public members, under the name by which users reach it."""
    if item.is_attribute:
        return f"{name} = ...\n"
    if item.is_function:
        return f"def {name}({', '.join(_parameters(item))}): ...\n"
    members = [outline(key, member) for key, member in sorted(item.all_members.items()) if _is_public(member)]
    bases = ", ".join(_bases(item)) if item.is_class else ""
    heading = f"class {name}({bases}):\n" if bases else f"class {name}:\n"
    return heading + textwrap.indent("".join(members) or "...\n", "    ")


def _is_public(member: griffe.Object | griffe.Alias) -> bool:
    if member.name in ("__all__", "__main__", "__module__", "__post_init__") or member.path in PRIVATE:
        return False
    if member.parent.path == "soilpress.cli" and not member.is_alias and member.is_module:
        return False  # the verbs' modules, which only `cli.main` called
    if member.name == "__init__" and any(each.name.startswith("_") and each.required for each in member.parameters):
        return False  # only the package can make a result that has private fields
    if member.parent.is_class:  # griffe takes an inherited member for an import
        return member.is_special or not member.name.startswith("_")
    return member.is_public or member.path == "soilpress.__version__"


def _bases(item: griffe.Class | griffe.Alias) -> list[str]:
    """The bases that a user can rely on, which leaves out the package's own private helpers."""
    names = [getattr(base, "canonical_path", str(base)) for base in item.bases]
    kept = [name for name in names if name.endswith("Error") or not name.startswith(("soilpress.", "abc."))]
    return [name.rpartition(".")[2] for name in kept]


def _parameters(function: griffe.Function | griffe.Alias) -> Iterator[str]:
    kinds = griffe.ParameterKind
    previous = None
    for parameter in function.parameters:
        if previous is kinds.positional_only and parameter.kind is not previous:
            yield "/"
        if parameter.kind is kinds.keyword_only and previous not in (kinds.keyword_only, kinds.var_positional):
            yield "*"
        if parameter.kind is kinds.var_positional:
            yield f"*{parameter.name}"
        elif parameter.kind is kinds.var_keyword:
            yield f"**{parameter.name}"
        elif parameter.default is None:
            yield parameter.name
        else:
            yield f"{parameter.name}={_default(parameter.default, function)}"
        previous = parameter.kind
    if previous is kinds.positional_only:
        yield "/"


def _default(default: str | griffe.Expr, function: griffe.Function | griffe.Alias) -> str:
    """A default that names one of the package's constants stands for that constant's value."""
    if isinstance(default, griffe.ExprName) and default.canonical_path.startswith("soilpress."):
        constant = function.modules_collection[default.canonical_path]
        if constant.is_attribute:
            return str(constant.value)
    return str(default)


def _parse(source: str) -> griffe.Object:
    return griffe.visit("interface", Path("interface.py"), source)["soilpress"]


if __name__ == "__main__":
    sys.exit(main())
