"""The grammar: tokens into a tree, with Python's precedence for arithmetic."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from racahpy._limits import LimitError
from racahpy.algebra._text._sizes import NESTING
from racahpy.algebra._text._tokens import TextError, Token

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_RELATIONS = {"<": "Lt", "<=": "Le", ">": "Gt", ">=": "Ge", "==": "Eq", "!=": "Ne"}
_OR, _AND, _RELATION, _SUM, _PRODUCT, _POWER = range(6)
_LEVELS = {"|": _OR, "&": _AND, "+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT}
_LEVELS |= dict.fromkeys(_RELATIONS, _RELATION)
_PREFIXES = {"√": "sqrt", "~": "Not"}
_SUFFIXES = {"!": "factorial", "!!": "factorial2"}


@dataclass(eq=False, slots=True)
class Tree:
    """A piece of text, by its ``kind``.

    The leaves are "number" and "name". A "call" and an "indexed" have a name in ``text``. The
    rest are "sum", "product", "minus", "inverse", "power" and "tuple".
    """

    kind: str
    place: int
    text: str = ""
    parts: list[Tree] = field(default_factory=list)

    def walk(self) -> Iterator[Tree]:
        todo = [self]
        while todo:
            tree = todo.pop()
            yield tree
            todo += reversed(tree.parts)


def read_tree(tokens: list[Token]) -> Tree:
    """The tree of a whole text."""
    reader = _Reader(tokens)
    tree = reader.expression(_OR)
    if reader.next.kind != "end":
        raise reader.stray()
    return tree


class _Reader:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens, self.at = tokens, 0
        self.depth, self.deepest = 0, NESTING.value

    @property
    def next(self) -> Token:
        return self.tokens[self.at]

    def take(self) -> Token:
        self.at += 1
        return self.tokens[self.at - 1]

    def nested(self, level: int) -> Tree:
        """What stands inside a bracket, after a sign or in an exponent."""
        self.depth += 1
        if self.depth > self.deepest:
            try:
                NESTING.check(self.depth, "the depth of nesting")
            except LimitError as error:
                raise TextError(self.next.place, str(error), LimitError) from None
        tree = self.expression(level)
        self.depth -= 1
        return tree

    def expression(self, lowest: int) -> Tree:
        """Operands joined by operators of this level and tighter ones."""
        tree = self.operand()
        while (level := self.next_level()) >= lowest:
            joints, parts = [], [tree]
            while self.next_level() == level:
                if self.next.kind in _LEVELS:
                    joints.append(self.take())
                elif joints and joints[-1].kind == "/":
                    raise self.ambiguous("a divisor")
                else:
                    joints.append(Token("*", "*", self.next.place))
                parts.append(self.expression(level + 1))
            tree = _joined(level, joints, parts)
        return tree

    def next_level(self) -> int:
        """The level of the next operator. 2j and (a)(b) on one line are products."""
        last, token = self.tokens[self.at - 1], self.next
        if (
            token.kind in ("name", "(", "√")
            and last.kind in ("number", ")", "]", "}", "!", "!!")
            and not {"\n", "\r", "\u2028", "\u2029"}.intersection(token.gap)
        ):
            return _PRODUCT
        return _LEVELS.get(token.kind, -1)

    def operand(self) -> Tree:
        token = self.take()
        if token.kind in ("+", "-", "√", "~"):
            inner = self.nested(_POWER)
            if token.kind == "√":
                self.check_end("a root")
            if token.kind in _PREFIXES:
                return Tree("call", token.place, _PREFIXES[token.kind], [inner])
            return inner if token.kind == "+" else Tree("minus", token.place, parts=[inner])
        if token.kind == "number":
            tree = Tree("number", token.place, token.text)
        elif token.kind == "name" and self.next.kind in ("(", "["):
            kind = "call" if self.next.kind == "(" else "indexed"
            tree = Tree(kind, token.place, token.text, self.items(self.take()))
        elif token.kind == "name":
            tree = Tree("name", token.place, token.text)
        elif token.kind in _CLOSERS:
            items = self.items(token)
            is_group = len(items) == 1 and self.tokens[self.at - 2].kind != ","
            tree = items[0] if is_group else Tree("tuple", token.place, parts=items)
        else:
            raise _missing(token)
        if self.next.kind in _SUFFIXES:
            tree = Tree("call", tree.place, _SUFFIXES[self.take().kind], [tree])
        if self.next.kind == "**":
            sign = self.take()
            exponent = self.nested(_POWER)
            if exponent.place != sign.place:  # raised digits show their own end
                self.check_end("an exponent")
            return Tree("power", tree.place, parts=[tree, exponent])
        return tree

    def check_end(self, what: str) -> None:
        """In (-1)^2j the j may or may not be meant as part of the exponent."""
        last, token = self.tokens[self.at - 1], self.next
        if last.kind == "number" and token.kind in ("name", "(") and not token.gap:
            raise self.ambiguous(what)

    def items(self, opener: Token) -> list[Tree]:
        """The list that follows an opening bracket, whose closing one is taken too."""
        closer, found = _CLOSERS[opener.kind], []
        while self.next.kind not in (closer, "end"):
            found.append(self.nested(_OR))
            if self.next.kind != ",":
                break
            self.take()
        if self.next.kind == "end":
            raise TextError(opener.place, f"this {opener.kind!r} is never closed")
        if self.next.kind in _CLOSERS.values() and self.next.kind != closer:
            raise TextError(self.next.place, f"expected {closer!r} to close {opener.kind!r}")
        if self.next.kind != closer:
            raise self.stray("a comma or an operator")
        self.take()
        return found

    def ambiguous(self, what: str) -> TextError:
        message = f"it is not clear where {what} ends: add brackets, or '*' before this"
        return TextError(self.next.place, message)

    def stray(self, wanted: str = "an operator such as '*'") -> TextError:
        token = self.next
        if token.kind in _CLOSERS.values():
            return TextError(token.place, f"this {token.kind!r} closes no bracket")
        if token.kind == ",":
            return TextError(token.place, "a comma belongs only between arguments; a half is 1/2")
        return TextError(token.place, f"{wanted} is missing")


def _missing(token: Token) -> TextError:
    if token.kind == "end":
        return TextError(token.place, "the text ends too early")
    hint = "; write Abs(x) for |x|" if token.kind == "|" else ""
    return TextError(token.place, f"expected a number, a name or '(', not {token.text!r}{hint}")


def _joined(level: int, joints: list[Token], parts: list[Tree]) -> Tree:
    place = parts[0].place
    if level == _RELATION:
        if len(joints) > 1:
            raise TextError(joints[1].place, "join two comparisons as in (a < b) & (b < c)")
        return Tree("call", place, _RELATIONS[joints[0].kind], parts)
    if level < _RELATION:
        return Tree("call", place, "Or" if level == _OR else "And", parts)
    wrappers = {"-": "minus", "/": "inverse"}
    rest = [
        Tree(wrappers[joint.kind], joint.place, parts=[part]) if joint.kind in wrappers else part
        for joint, part in zip(joints, parts[1:])
    ]
    return Tree("sum" if level == _SUM else "product", place, parts=[parts[0], *rest])
