"""Write docs/reference.md from the docstrings of the public names."""

import doctest
import importlib
import inspect
import re
import textwrap
from pathlib import Path

PAGE = Path(__file__).resolve().parent.parent / "docs" / "reference.md"
MODULES = ["", ".coefficients", ".so5", ".so5.construction", ".oscillator", ".collective"]
COORDINATE = "A coordinate, as a SymPy symbol."


def heading(name: str, value: object) -> str:
    if not inspect.isfunction(value):
        return name
    signature = inspect.signature(value)
    bare = [x.replace(annotation=x.empty) for x in signature.parameters.values()]
    return f"{name}{signature.replace(parameters=bare, return_annotation=signature.empty)}"


def entry(name: str, value: object) -> str:
    if not callable(value):
        return f"### `{name}`\n\n{COORDINATE}\n"
    parts = doctest.DocTestParser().parse(inspect.cleandoc(value.__doc__ or ""))
    examples = [x for x in parts if isinstance(x, doctest.Example)]
    if not examples:
        raise ValueError(f"the docstring of {name} has no example")
    code = "".join(">>> " + textwrap.indent(x.source, "... ")[4:] + x.want for x in examples)
    text = re.sub(r"``(.+?)``", r"`\1`", parts[0].strip(), flags=re.S)
    # Outside code, Markdown would read x**2 as emphasis and <j m| as a tag.
    text = re.sub(r"(`[^`]*`)|([*<])", lambda m: m[1] or f"\\{m[2]}", text)
    members = (x for x in vars(value) if not x.startswith("_")) if inspect.isclass(value) else ()
    shown = [f"`{x}`" for x in members if not hasattr(value, "is_Add")]
    text += f"\n\nMembers: {', '.join(shown)}." * bool(shown)
    return f"### `{heading(name, value)}`\n\n{text}\n\n```python\n{code}```\n"


def page() -> str:
    parts = [
        "# Reference\n\nEvery public name, from its docstring. `help` shows the methods too.\n"
    ]
    for module in (importlib.import_module(f"racahpy{name}") for name in MODULES):
        parts.append(f"## `{module.__name__}`\n")
        for name in sorted(module.__all__, key=str.lower):
            value = getattr(module, name)
            if not (inspect.ismodule(value) or name.startswith("_")):
                parts.append(entry(name, value))
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
