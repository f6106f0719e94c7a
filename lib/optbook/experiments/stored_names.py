"""Giving systems back the names that a spreadsheet took for numbers, as 007 for 7."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from optbook.experiments.results import Block

_NUMBER = re.compile(r"(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE)
# The two forms in which a spreadsheet saves a number.
_PLAIN = re.compile(r"(0|[1-9]\d*)([.,]\d*[1-9])?")
_SCIENTIFIC = re.compile(r"\d([.,]\d+)?E[+-]\d+")


def restore_names(blocks: Sequence[Block], digests: Mapping[str, str]) -> list[Block]:
    """Return the blocks, under the names in ``digests`` where a spreadsheet has changed those.

    The same equations may be run under two names on purpose, so an equal digest is not enough:
    the stored name must be the same number, and must not be asked for itself.
    """
    stored = dict.fromkeys((block.system, block.digest) for block in blocks)
    absent = [system for system in digests.items() if system not in stored]
    names: dict[tuple[str, str], str] = {}
    for cell, digest in stored:
        if digests.get(cell) == digest:
            continue
        for name, own in absent:
            if own == digest and name not in names.values() and _is_saved_as(name, cell):
                names[cell, digest] = name
                break
    return [replace(b, system=names.get((b.system, b.digest), b.system)) for b in blocks]


def _is_saved_as(name: str, cell: str) -> bool:
    rounded = _SCIENTIFIC.fullmatch(cell)
    if not (_NUMBER.fullmatch(name) and (rounded or _PLAIN.fullmatch(cell))):
        return False
    given, saved = (float(text.replace(",", ".")) for text in (name, cell))
    # The scientific form may keep as few as three digits.
    return math.isclose(given, saved, rel_tol=5e-3 if rounded else 0)
