"""What the immutable results share: they stay locked when copied, and print in a line."""

from collections.abc import Mapping
from dataclasses import fields
from html import escape
from importlib import import_module
from typing import Any

import numpy as np


class Frozen:
    """A base for frozen dataclasses that hold arrays."""

    def __getstate__(self) -> dict[str, Any]:
        """Without what is only cached."""
        return {field.name: getattr(self, field.name) for field in fields(self)}  # type: ignore[arg-type]

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        _lock(state)
        self.__dict__.update(state)


def _lock(value: object) -> None:
    if isinstance(value, np.ndarray):
        value.setflags(write=False)
    elif isinstance(value, Mapping):
        for item in value.values():
            _lock(item)


def brief(instance: object, *parts: str | None) -> str:
    """A repr, from those of the parts that are not empty."""
    return f"<{type(instance).__name__}: {'; '.join(filter(None, parts))}>"


def from_higher_layer(name: str) -> Any:  # noqa: ANN401
    """For the few methods of a result that only call a function which knows of that result."""
    module, _, function = name.rpartition(".")
    return getattr(import_module(f"pyjb.{module}"), function)


def html_table(title: str, rows: Mapping[str, str]) -> str:
    """For a notebook. All of it is shown as text."""
    cell = 'style="text-align: left"'
    lines = (
        f"<tr><th {cell}>{escape(key)}</th><td {cell}>{escape(text)}</td></tr>"
        for key, text in rows.items()
    )
    start = '<table class="tex2jax_ignore mathjax_ignore">'
    return f"{start}<caption {cell}>{escape(title)}</caption>{''.join(lines)}</table>"
