"""Expressions from text, by a tokenizer and a parser that run no code."""

from racahpy.algebra._text._parse import parse

__all__ = ["parse"]
