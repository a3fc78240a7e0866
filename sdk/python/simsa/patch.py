"""JSON Patch (RFC 6902): a list of operations that change a JSON document."""

from __future__ import annotations

import copy
import re
from typing import Any, Callable

__all__ = ["PatchError", "apply_patch"]

_NO_POINTER = re.compile("^[^/]|~(?![01])")
_INDEX = re.compile("0|[1-9][0-9]{0,17}")


class PatchError(ValueError, LookupError):
    """The patch is not valid, or does not fit the document."""


def apply_patch(state: Any, patch: list[dict[str, Any]]) -> Any:
    """Applies a patch in place, and returns the document. Raises PatchError, and has then changed nothing.

    The result is another object only if the patch replaces the whole with something of another kind.
    """
    if not isinstance(patch, (list, tuple)) or not all(isinstance(operation, dict) for operation in patch):
        raise PatchError("a patch must be a list of objects")
    edit = _Edit(state)
    for operation in patch:
        try:
            edit.apply(operation)
        except (PatchError, RecursionError) as problem:
            edit.undo()
            raise PatchError(f"cannot {operation.get('op')} {operation.get('path')!r} in a patch: {problem}") from None
    return state if edit.root is state else _refill(state, edit.root)


class _Edit:
    """A document that is being changed, and the way back."""

    def __init__(self, root: Any) -> None:
        self.root = root
        self._undo_steps: list[Callable[[], object]] = []

    def apply(self, operation: dict[str, Any]) -> None:
        kind, path = operation.get("op"), _keys_of(operation, "path")
        if kind == "add":
            self._add(path, copy.deepcopy(_value_in(operation)))
        elif kind == "remove":
            self._remove(path)
        elif kind == "replace":
            self._replace(path, copy.deepcopy(_value_in(operation)))
        elif kind == "copy":
            self._add(path, copy.deepcopy(self._get(_keys_of(operation, "from"))))
        elif kind == "move":
            self._move(_keys_of(operation, "from"), path)
        elif kind != "test":
            raise PatchError("there is no such operation")
        elif not _are_equal(self._get(path), _value_in(operation)):
            raise PatchError("the value is another")

    def undo(self) -> None:
        for step in reversed(self._undo_steps):
            step()

    def _get(self, path: list[str]) -> Any:
        value = self.root
        for key in path:
            value = value[_place_in(value, key)]
        return value

    def _add(self, path: list[str], value: Any) -> None:
        if not path:
            self.root = value
            return
        parent, key = self._get(path[:-1]), path[-1]
        if isinstance(parent, list):
            index = len(parent) if key in ("-", str(len(parent))) else _place_in(parent, key)
            parent.insert(index, value)
            self._undo_steps.append(lambda: parent.pop(index))
        elif isinstance(parent, dict) and key not in parent:
            parent[key] = value
            self._undo_steps.append(lambda: parent.pop(key))
        else:
            self._replace(path, value)

    def _remove(self, path: list[str]) -> None:
        if not path:
            self.root = [] if isinstance(self.root, list) else {}
            return
        parent = self._get(path[:-1])
        place = _place_in(parent, path[-1])
        old = parent.pop(place)
        put_back = parent.insert if isinstance(parent, list) else parent.__setitem__
        self._undo_steps.append(lambda: put_back(place, old))

    def _replace(self, path: list[str], value: Any) -> None:
        if not path:
            self.root = value
            return
        parent = self._get(path[:-1])
        place = _place_in(parent, path[-1])
        old, parent[place] = parent[place], value
        self._undo_steps.append(lambda: parent.__setitem__(place, old))

    def _move(self, source: list[str], path: list[str]) -> None:
        value = self._get(source)
        if path[: len(source)] != source:
            self._remove(source)
            self._add(path, value)
        elif path != source:
            raise PatchError("a value cannot move into itself")


def _keys_of(operation: dict[str, Any], name: str) -> list[str]:
    """Splits a JSON Pointer (RFC 6901)."""
    pointer = operation.get(name)
    if not isinstance(pointer, str) or _NO_POINTER.search(pointer):
        raise PatchError(f"its {name} is no JSON Pointer")
    return [key.replace("~1", "/").replace("~0", "~") for key in pointer.split("/")[1:]]


def _value_in(operation: dict[str, Any]) -> Any:
    if "value" not in operation:
        raise PatchError("it has no value")
    return operation["value"]


def _place_in(parent: Any, key: str) -> Any:
    """The index or key of a member that exists."""
    if isinstance(parent, list):
        if _INDEX.fullmatch(key) and int(key) < len(parent):
            return int(key)
        raise PatchError(f"a list of {len(parent)} has no place {key!r}")
    if not isinstance(parent, dict):
        raise PatchError("only an object or a list has members")
    if key not in parent:
        raise PatchError(f"there is no member {key!r}")
    return key


def _are_equal(one: Any, other: Any) -> bool:
    """Unlike ==, this tells true from 1."""
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_are_equal(one[key], other[key]) for key in one)
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(_are_equal, one, other))
    return isinstance(one, bool) == isinstance(other, bool) and bool(one == other)


def _refill(state: Any, root: Any) -> Any:
    """Makes the caller's object equal to the new root, if it can be."""
    if isinstance(state, dict) and isinstance(root, dict):
        state.clear()
        state.update(root)
    elif isinstance(state, list) and isinstance(root, list):
        state[:] = root
    else:
        return root
    return state
