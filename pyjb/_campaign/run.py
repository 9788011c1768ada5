"""Runs a campaign: files are read and written here, and computed wherever the executor says."""

import math
import os
import threading
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from pyjb._analysis.subjects import Subject
from pyjb._campaign import folder
from pyjb._campaign.job import Outcome, Row, Task, process
from pyjb._campaign.ledger import Ledger
from pyjb._core import errors
from pyjb._core.errors import Flags, InputError, PyjbError, PyjbWarning
from pyjb._core.settings import ProbeFile
from pyjb._io.format import InputFile
from pyjb._io.formats import identify
from pyjb._io.frequencies import pick_patterns
from pyjb._io.limit_files import unused_limits
from pyjb._io.output import at_frequency, csv_text, output_path, text_writer, write_whole
from pyjb._io.patterns import PATTERN_EXTENSIONS, patterns_in
from pyjb._io.text import check_path
from pyjb._pipeline.route import ScanSource
from pyjb._plots.canvas import PICTURE_EXTENSIONS, draw_to_bytes
from pyjb._plots.pictures import sweep_picture
from pyjb._scans.scan import Scan

# Scans wait in memory for a worker, so reading does not run far ahead.
_MOST_WAITING, _MOST_SAMPLES_WAITING = 256, 5e7


class _Item(NamedTuple):
    scan: Subject
    notes: dict[str, str]
    row: Row
    ledger: Ledger


def run_task(
    sources: list[ScanSource], place: Path, task: Task, executor: Executor | None, progress: bool
) -> list[Row]:
    if task.extension not in PATTERN_EXTENSIONS:
        cause = f"a campaign writes {', '.join(PATTERN_EXTENSIONS)}, not {task.extension!r}"
        raise InputError(cause)
    for source in sources if task.settings.is_faithful else ():
        source.kept()
    with folder.locked(place):
        written = folder.own_outputs(place)
        scans = [source for source in sources if os.path.realpath(source.path) not in written]
        if len(scans) < len(sources):
            count = len(sources) - len(scans)
            cause = f"{count} of the files are this campaign's own outputs, and are passed over"
            errors.warn(cause)
        return _run(scans, place, task, executor, progress)


def _progress_bar(total: int, is_wanted: bool) -> Any:  # noqa: ANN401
    """It is drawn only on a terminal."""
    from tqdm import tqdm

    # tqdm's own lock is one of multiprocessing's, which would fix the caller's start method.
    bar = type("Bar", (tqdm,), {"_lock": threading.RLock(), "monitor_interval": 0})
    return bar(total=total, disable=None if is_wanted else True, unit="scan")


def _run(
    sources: list[ScanSource], place: Path, task: Task, executor: Executor | None, progress: bool
) -> list[Row]:
    inputs = [path for source in sources for path in source.files()]
    probe = task.settings.probe
    for each in (probe, *probe) if isinstance(probe, tuple) else ():
        inputs += [check_path(each.name)] if isinstance(each, ProbeFile) else []
    summary = output_path(place / folder.SUMMARY, [".csv"], inputs)

    rows: list[Row] = []
    names = folder.names_for(place, [source.path for source in sources])
    with _progress_bar(len(sources), progress) as bar:
        items = _items(sources, names, place, task, rows, bar)
        for item, outcome in _computed(items, task, executor):
            _finish(item, outcome, place, task, inputs)
            bar.update()
    every_row = [*folder.rows_of_others(place, names), *rows]
    write_whole({summary: text_writer([csv_text(folder.COLUMNS, every_row)])})
    if task.limits:
        done = (row["frequency_ghz"] for row in rows if row["status"] == "ok")
        errors.warn(*unused_limits(task.limits, [each and 1e9 * each for each in done]))
    for source, name in zip(sources, names, strict=True):
        sweep = [row for row in rows if row["file"] == str(source.path) and row["status"] == "ok"]
        if task.picture is not None and len(sweep) > 1:
            path = place / f"{name}_sweep{task.picture}"
            try:
                draw = partial(sweep_picture, sweep, source.path.name)
                _write(path, draw_to_bytes(draw, path), inputs)
            except PyjbError as error:
                errors.warn(error)
    return rows


def _write(path: Path, content: bytes, inputs: list[Path]) -> None:
    output = output_path(path, (*PATTERN_EXTENSIONS, *PICTURE_EXTENSIONS), inputs)
    write_whole({output: lambda file: file.write(content)})


def _items(
    sources: list[ScanSource],
    names: list[str],
    place: Path,
    task: Task,
    rows: list[Row],
    bar: Any,  # noqa: ANN401
) -> Iterator[_Item]:
    """What is still to be done. Every scan's row joins `rows`, in order, as its file is read."""
    settings = task._replace(settings=task.settings._replace(threads=None))
    for source, name in zip(sources, names, strict=True):
        blank: Row = dict.fromkeys(folder.COLUMNS)
        blank.update(file=str(source.path), status="failed", message="")
        try:
            asked = [settings, source.reading.given(), source.resample]
            ledger = Ledger(place, name, source.files(), asked)
            scans, blank["message"] = ([], "") if ledger.is_complete else _read(source, task)
        except (PyjbError, MemoryError) as error:
            rows.append(blank | {"message": str(error) or "there is not enough memory"})
            bar.update()
            continue
        if scans:
            stem = Path(name + task.extension)
            ledger.expected = [
                (at_frequency(stem, s.frequency) if s.frequency else stem).name for s in scans
            ]
        bar.total += len(ledger.expected) - 1
        for index, output in enumerate(ledger.expected):
            rows.append(ledger.rows.get(output, {**blank, "pattern": output}))
            if output in ledger.rows:
                bar.update()
            else:
                rows[-1]["frequency_ghz"] = (
                    frequency := scans[index].frequency
                ) and frequency / 1e9
                yield _Item(scans[index], source.notes(), rows[-1], ledger)


def _read(source: ScanSource, task: Task) -> tuple[Sequence[Subject], str]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", PyjbWarning)
        file = InputFile(source.path, source.reading)
        is_pattern = identify(file).holds(file) == "pattern"
        scans: Sequence[Subject] = (
            pick_patterns(file, patterns_in(file), False)
            if is_pattern
            else source.load(False, task.settings)
        )
    if len({scan.frequency for scan in scans}) < len(scans):
        cause = f"it has several sets at one frequency: pick one with {errors.option('set')}"
        raise errors.fault(source.path, cause)
    return scans, "; ".join(dict.fromkeys(str(each.message) for each in caught))


def _computed(
    items: Iterator[_Item], task: Task, executor: Executor | None
) -> Iterator[tuple[_Item, Future[Outcome]]]:
    waiting: dict[Future[Outcome], _Item] = {}

    def finished(must_wait: bool) -> Iterator[tuple[_Item, Future[Outcome]]]:
        for future in wait(waiting, None if must_wait else 0, FIRST_COMPLETED).done:
            yield waiting.pop(future), future

    try:
        for item in items:
            waiting[_started(item, task, executor)] = item
            samples = sum(_count_values(each.scan) for each in waiting.values())
            yield from finished(len(waiting) >= _MOST_WAITING or samples > _MOST_SAMPLES_WAITING)
        while waiting:
            yield from finished(True)
    finally:
        for future in waiting:
            future.cancel()


def _count_values(subject: Subject) -> int:
    return math.prod(subject.grid.shape) if isinstance(subject, Scan) else subject.theta_deg.size


def _started(item: _Item, task: Task, executor: Executor | None) -> Future[Outcome]:
    job, here = (item.scan, item.notes, task), Future[Outcome]()
    try:
        if executor is not None:
            return executor.submit(_process_elsewhere, errors.current_flags(), *job)
        here.set_result(process(*job))
    except (PyjbError, MemoryError, BrokenExecutor) as error:
        here.set_exception(error)
    return here


def _process_elsewhere(
    flags: Flags | None, scan: Subject, notes: dict[str, str], task: Task
) -> Outcome:
    """A worker does not know by itself whom its messages are for."""
    with errors.naming_flags(flags):
        return process(scan, notes, task)


def _finish(
    item: _Item, outcome: Future[Outcome], place: Path, task: Task, inputs: list[Path]
) -> None:
    row = item.row
    try:
        content, picture, figures = outcome.result()
        output = place / row["pattern"]
        _write(output, content, inputs)
        try:
            if picture is not None:
                _write(place / f"{output.stem}{task.picture}", picture, inputs)
        except PyjbError as error:
            figures["warnings"].append(str(error))
        message = "; ".join(filter(None, [row["message"], *figures.pop("warnings")]))
        row |= figures | {"status": "ok", "message": message}
        item.ledger.add(output.name, row)
    except Exception as error:  # a worker that dies raises whatever its executor chooses
        row |= {"status": "failed", "pattern": None, "message": str(error) or type(error).__name__}
