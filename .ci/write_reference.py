"""Prints the reference of the public API as Markdown, from its signatures and docstrings."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

import griffe

SOURCES = Path(__file__).parents[1] / "python-client" / "src"
WIDTH = 100
# Their methods are Qiskit's interfaces, which Qiskit documents.
QISKITS = ("QuellLayout", "QuellSwap", "SimulatedChip")
# Users get these from Quell, and do not make them.
RESULTS = ("Estimate", "ExperimentSchedule", "CrosstalkTable", "Ranking", "RankedBackend")


def signature(name: str, function: griffe.Function) -> str:
    words = []
    for each in function.parameters:
        if each.kind is griffe.ParameterKind.keyword_only and "*" not in words:
            words.append("*")
        if each.name not in ("self", "cls"):
            is_rest = each.kind is griffe.ParameterKind.var_keyword
            default = "" if is_rest or each.default is None else f" = {each.default}"
            words.append(f"{'**' * is_rest}{each.name}: {each.annotation}{default}")
    result = "" if function.name == "__init__" else f" -> {function.returns}"
    line = f"{name}({', '.join(words)}){result}"
    if len(line) > WIDTH:
        line = "\n".join([f"{name}(", *(f"    {word}," for word in words), f"){result}"])
    return f"```python\n{line}\n```"


def one_line(text: str) -> str:
    return " ".join(text.split()).replace("|", r"\|")


def prose(member: griffe.Object | griffe.Alias) -> Iterator[str]:
    if member.docstring is None:
        sys.exit(f"{member.path} is public, and has no docstring")
    for section in member.docstring.parse("google"):
        if isinstance(section, griffe.DocstringSectionParameters):
            rows = (f"| `{each.name}` | {one_line(each.description)} |" for each in section.value)
            yield "\n".join(["| Argument | Meaning |", "|---|---|", *rows])
        elif isinstance(section, griffe.DocstringSectionRaises):
            for each in section.value:
                yield f"Raises `{each.annotation}`: {one_line(each.description)}"
        else:
            yield str(section.value)


def describe_class(name: str, kind: griffe.Class) -> Iterator[str]:
    yield from prose(kind)
    made_by = kind.all_members.get("__init__")
    if isinstance(made_by, griffe.Alias):
        made_by = made_by.final_target
    if isinstance(made_by, griffe.Function) and name not in RESULTS:
        yield signature(name, made_by)
        if made_by.docstring:
            yield from prose(made_by)
    if name in QISKITS:
        return
    public = [
        member
        for owner in (*reversed(kind.mro()), kind)
        for key, member in owner.members.items()
        if not key.startswith("_")
    ]
    if attributes := [member for member in public if isinstance(member, griffe.Attribute)]:
        rows = (
            f"| `{each.name}` | `{one_line(str(each.annotation))}` | "
            f"{one_line(' '.join(prose(each)))} |"
            for each in attributes
        )
        yield "\n".join(["| Attribute | Type | Meaning |", "|---|---|---|", *rows])
    for method in public:
        if isinstance(method, griffe.Function):
            yield f"### `{name}.{method.name}`"
            yield signature(method.name, method)
            yield from prose(method)


def anchors(names: Iterable[str]) -> Iterator[tuple[str, str]]:
    """As GitHub makes them, numbering a heading that repeats another but for its case."""
    seen: set[str] = set()
    for name in names:
        yield name, name.lower() + "-1" * (name.lower() in seen)
        seen.add(name.lower())


def main() -> None:
    package = griffe.load("qiskit_quell", search_paths=[SOURCES], allow_inspection=False)
    exported = sorted(map(str, package.exports or ()), key=lambda name: (name[0].isupper(), name))
    members = {name: package[name].final_target for name in exported}
    members["RankedBackend"] = package["_estimate.ranking.RankedBackend"]
    blocks = [
        "# Python API",
        "All that `import qiskit_quell as quell` offers. [python.md](python.md) explains how it\n"
        "fits together. `make reference` writes this page from the docstrings.",
        " · ".join(f"[`{name}`](#{anchor})" for name, anchor in anchors(members)),
    ]
    for name, member in members.items():
        blocks.append(f"## `{name}`")
        if isinstance(member, griffe.Class):
            blocks += describe_class(name, member)
        else:
            blocks += [signature(name, member), *prose(member)]
    sys.stdout.buffer.write("\n\n".join(blocks).encode() + b"\n")


if __name__ == "__main__":
    main()
