"""The symbols and the whole names that the caller of ``parse`` gives."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from sympy import Basic, Dummy, FunctionClass, Indexed, IndexedBase, Symbol
from sympy.core.function import AppliedUndef

from racahpy.algebra._text._tokens import clean_name
from racahpy.nodes._base import as_expression
from racahpy.nodes._binder import Bound, plain


class Given:
    """What names stand for: as values, as bound variables, when called and when indexed."""

    def __init__(self, symbols: Any, integer: Any) -> None:
        self.values: dict[str, Any] = {}
        self.indices: dict[str, Any] = {}
        self.functions: dict[str, Any] = {}
        self.bases: dict[str, Any] = {}
        self.declared: set[str] = set()  # symbols, of whatever kind the text implies
        self.whole = {_name(x if isinstance(x, str) else str(x)) for x in _flat(integer)}
        if isinstance(symbols, Mapping):
            for name, meaning in symbols.items():
                self._add(str(name), meaning)
        else:
            for item in _flat(symbols):
                self._add_item(item)
        # SymPy's sums mostly have ordinary symbols as indices, and ours never do.
        self.sympy_indices = self.indices | self.values
        for name, index in self.indices.items():
            self.values.setdefault(name, plain(index))
        # A given α or j' is found under its clean spelling too, unless that is taken.
        for table in self.values, self.indices, self.functions, self.bases:
            for name in list(table):
                table.setdefault(clean_name(name) or name, table[name])
        for name in self.whole & self.values.keys():
            if not self.values[name].is_integer:
                raise ValueError(f"{name} is named in integer, but the given {name} is not whole")

    def _add_item(self, item: Any) -> None:
        if isinstance(item, str):
            self.declared.add(_name(item))
        elif isinstance(item, Indexed):
            self._add(str(item.base), item.base)
        elif isinstance(item, AppliedUndef):
            self._add(item.name, item.func)
        elif isinstance(item, FunctionClass):
            self._add(item.__name__, item)
        elif isinstance(item, Dummy):
            self._add(f"_{item.name}", item)
        elif isinstance(item, Symbol | IndexedBase):
            self._add(item.name, item)
        else:
            raise TypeError(f"symbols must hold symbols or functions, not {item!r}")

    def _add(self, name: str, meaning: Any) -> None:
        if isinstance(meaning, Bound):
            table = self.indices
        elif isinstance(meaning, IndexedBase):
            table = self.bases
        elif callable(meaning) and (not isinstance(meaning, Basic) or meaning.is_Function):
            table = self.functions
        else:
            table, meaning = self.values, as_expression(meaning, f"the meaning of {name}")
        if table.setdefault(name, meaning) != meaning:
            raise ValueError(f"two different symbols are both called {name}")

    def names(self) -> list[str]:
        return [*self.values, *self.functions, *self.bases]


def _flat(items: Any) -> Iterator[Any]:
    if isinstance(items, str):
        yield from items.replace(",", " ").split()
    elif isinstance(items, Iterable) and not isinstance(items, IndexedBase | type):
        for item in items:
            yield from _flat(item)
    elif items is not None:
        yield items


def _name(typed: str) -> str:
    if (name := clean_name(typed)) is None:
        raise ValueError(f"{typed!r} is not a name")
    return name
