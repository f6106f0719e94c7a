"""The CSV file of an experiment: a row for each block of starts, added as soon as it is done."""

import base64
import codecs
import csv
import io
import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from importlib.resources import as_file, files
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from optbook.core.csv_files import as_text_cell, write_csv, write_rows
from optbook.core.text_files import decode_text
from optbook.experiments.results import Block, Flags, Results, Settings, by_pair, join_blocks
from optbook.experiments.starts import shell_counts
from optbook.experiments.stored_names import restore_names

FORMAT_VERSION = 1
MAX_FILE_BYTES = 500_000_000
MAX_STARTS = 1_000_000
# The outcomes come last, and their length is known, so a row that is cut short is always noticed.
COLUMNS = (
    *("format", "system", "n", "method", "sample", "shell", "first", "starts", "solved"),
    *("iterations_solved", "iterations_failed", "cpu_seconds"),
    *("seed", "tol", "maxiter", "stopping", "optbook", "digest", "outcomes"),
)
_HEADER = ",".join(COLUMNS).encode()
# It keeps the cell text in a spreadsheet.
_OUTCOMES_MARK = "b:"

FilePath = str | os.PathLike[str]


class Stored(NamedTuple):
    """What a results file holds."""

    #: None if the file has no row.
    settings: Settings | None
    blocks: list[Block]
    #: Whether some blocks got back a name that a spreadsheet had changed.
    renamed: bool = False


class _NewerFormat(ValueError):
    pass


def read_results(path: FilePath) -> Results:
    """Read the file of :func:`run_experiment` or ``optbook experiment``, finished or not.

    Raises
    ------
    ValueError
        If it is no such file, is damaged, or has a newer format. The message names the line.
    """
    settings, blocks, _ = read_blocks(path)
    if settings is None:
        raise ValueError(f"{os.fspath(path)}: the file holds no results yet")
    return join_blocks(settings, blocks)


def shipped_results() -> Results:
    """Return the run of every method on the 103 systems that comes with the library."""
    with as_file(files("optbook.experiments") / "data" / "experiment.csv") as path:
        return read_results(path)


def read_blocks(path: FilePath, *, resuming: Mapping[str, str] | None = None) -> Stored:
    """Return what a file holds. A torn last line is left out, even if it is the header.

    A run that may rewrite the file passes its systems' digests, by name, as ``resuming``.
    """
    with open(path, "rb") as file:
        data = file.read(MAX_FILE_BYTES + 1)
    try:
        if len(data) > MAX_FILE_BYTES:
            raise ValueError(f"the file is over the limit of {MAX_FILE_BYTES:,} bytes")
        data = _without_torn_bytes(data)
        if _HEADER.startswith(data) or (codecs.BOM_UTF8 + _HEADER).startswith(data):
            return Stored(None, [])
        settings, saved = _parse(decode_text(data), to_rewrite=resuming is not None)
        blocks = restore_names(saved, resuming) if resuming else saved
        _check_consistent(blocks)
        renamed = any(old.system != new.system for old, new in zip(saved, blocks, strict=True))
        return Stored(settings, blocks, renamed)
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{os.fspath(path)}: {error}") from None


def write_blocks(path: FilePath, settings: Settings, blocks: Iterable[Block]) -> None:
    """Replace the file, in one step, by these blocks."""
    write_csv(path, COLUMNS, (_row(settings, block) for block in blocks))


def append_block(path: FilePath, settings: Settings, block: Block) -> None:
    """Add a row to a file that :func:`write_blocks` made."""
    text = io.StringIO(newline="")
    write_rows(text, (), [_row(settings, block)])
    size = os.path.getsize(path)
    try:
        with open(path, "a", encoding="utf-8", newline="") as file:
            file.write(text.getvalue().partition("\n")[2])
    except OSError:  # On a full disk, so that no later row is joined to half of this one.
        os.truncate(path, size)
        raise


def _row(settings: Settings, block: Block) -> list[object]:
    cells = asdict(settings) | vars(block)
    cells.update(
        format=FORMAT_VERSION,
        shell=block.shell + 1,
        first=block.first + 1,
        starts=len(block.success),
        solved=int(block.success.sum()),
        outcomes=_OUTCOMES_MARK + base64.b64encode(np.packbits(block.success).tobytes()).decode(),
    )
    return [cells[column] for column in COLUMNS]


def _without_torn_bytes(data: bytes) -> bytes:
    """An interrupted write can end in half a letter, and a power cut in zero bytes."""
    if not data.startswith(codecs.BOM_UTF8):
        return data
    whole, line_end, last = data.rpartition(b"\n")
    return whole + line_end + last.rstrip(b"\0").decode("utf-8", errors="ignore").encode()


def _parse(text: str, to_rewrite: bool) -> tuple[Settings | None, list[Block]]:
    if not text.strip():
        return None, []
    lines = text.split("\n")
    top, delimiter, header = _find_header(lines)
    if to_rewrite and (set(header) - {"", *COLUMNS} or "".join(lines[:top]).strip()):
        raise ValueError(
            "it has columns or lines of your own, which a run would drop; remove them, or name "
            "another file"
        )
    settings = None
    blocks: dict[tuple[object, ...], Block] = {}
    for number, line in enumerate(lines[top + 1 :], top + 2):
        cells = _cells(line, delimiter)
        if not any(cells):
            continue
        try:
            own_settings, block = _read_row(dict(zip(header, cells, strict=False)))
        except ValueError as error:
            if number == len(lines) and not isinstance(error, _NewerFormat):
                break
            raise ValueError(f"line {number}: {error}") from None
        if own_settings != (settings := settings or own_settings):
            raise ValueError(f"line {number}: its settings differ from those of the lines above")
        # Two runs at once write the same blocks twice.
        key = (block.system, block.digest, block.method, block.shell, block.first)
        blocks.setdefault((*key, block.success.tobytes()), block)
    return settings, list(blocks.values())


def _find_header(lines: list[str]) -> tuple[int, str, list[str]]:
    for top, line in enumerate(lines[:20]):
        for delimiter in ",;\t":
            header = [cell.lower() for cell in _cells(line, delimiter)]
            if {"format", "system", "method"} <= set(header):
                return top, delimiter, header
    raise ValueError("this is not the results file of an experiment: it lacks the header")


def _cells(line: str, delimiter: str) -> list[str]:
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _read_row(row: Mapping[str, str]) -> tuple[Settings, Block]:
    if "format" in row and (version := _whole(row, "format", 1)) > FORMAT_VERSION:
        raise _NewerFormat(
            f"its format is {version}, and this optbook reads up to {FORMAT_VERSION}; "
            "upgrade optbook"
        )
    if missing := [column for column in COLUMNS if column not in row]:
        raise ValueError(f"it lacks {', '.join(missing)}")
    settings = Settings(
        seed=_whole(row, "seed"),
        tol=_number(row, "tol"),
        maxiter=_whole(row, "maxiter", 1) if row["maxiter"] else None,
        stopping=row["stopping"],
        optbook=row["optbook"],
    )
    name = row["system"]
    block = Block(
        system=name[1:] if name[1:] and as_text_cell(name[1:]) == name else name,
        n=_whole(row, "n", 1),
        digest=row["digest"],
        method=row["method"],
        sample=_whole(row, "sample", 1),
        shell=_whole(row, "shell", 1) - 1,
        first=_whole(row, "first", 1) - 1,
        success=_outcomes(row),
        iterations_solved=_whole(row, "iterations_solved"),
        iterations_failed=_whole(row, "iterations_failed"),
        cpu_seconds=_number(row, "cpu_seconds"),
    )
    sizes = shell_counts(block.n, block.sample) if block.sample <= MAX_STARTS else ()
    if block.shell >= len(sizes) or block.first + len(block.success) > sizes[block.shell]:
        raise ValueError(f"its starts are not among those of a sample of {block.sample}")
    return settings, block


def _number(row: Mapping[str, str], column: str) -> float:
    try:
        number = float(row[column].replace(",", "."))
    except ValueError:
        number = math.nan
    if not 0 <= number < math.inf:
        raise ValueError(f"{column} must be a number, 0 or more, not {row[column]!r}")
    return number


def _whole(row: Mapping[str, str], column: str, least: int = 0) -> int:
    digits = row[column].removesuffix(".0")
    if not digits.isdecimal() or int(digits) < least:
        raise ValueError(f"{column} must be a whole number, {least} or more, not {row[column]!r}")
    return int(digits)


def _outcomes(row: Mapping[str, str]) -> Flags:
    starts = _whole(row, "starts", 1)
    try:
        packed = base64.b64decode(row["outcomes"].removeprefix(_OUTCOMES_MARK), validate=True)
    except ValueError:
        packed = b""
    success = np.unpackbits(np.frombuffer(packed, np.uint8))[:starts].astype(bool)
    if len(packed) != -(-starts // 8) or success.sum() != _whole(row, "solved"):
        raise ValueError("its outcomes do not match its counts; delete the line to run it again")
    return success


def _check_consistent(blocks: list[Block]) -> None:
    identities: dict[str, tuple[str, int]] = {}
    for block in blocks:
        if identities.setdefault(block.system, (block.digest, block.n)) != (block.digest, block.n):
            raise ValueError(f"two different systems have the name {block.system}")
    for (system, method), group in by_pair(blocks).items():
        for a, b in pairwise(group):
            if a.shell == b.shell and a.first + len(a.success) > b.first:
                raise ValueError(f"two different rows hold the same starts of {method} on {system}")
