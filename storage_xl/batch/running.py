"""Running the sites on an executor, keeping each answer as it comes so that a batch can resume."""

import json
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator, Mapping
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor, as_completed
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
from tqdm import tqdm

import storage_xl
from storage_xl.batch.sites import Site, find_sites
from storage_xl.batch.summary import TABLE_SHEETS, summarise, summary_content
from storage_xl.errors import InputError
from storage_xl.files import FilePath, write_atomically
from storage_xl.workbook.book import check_target

Answer = dict[str, Any]


def run_batch(
    sites: FilePath | pd.DataFrame,
    out: FilePath,
    *,
    base: FilePath | None = None,
    inputs: Mapping[str, Any] | None = None,
    executor: Executor | None = None,
    workers: int | None = None,
    show_progress: bool = False,
) -> pd.DataFrame:
    """Run every site, write the summary workbook `out`, and return its table.

    `sites` is a folder of workbooks, or a table whose rows change the workbook `base`. `inputs` apply to all.
    Without an `executor`, `workers` processes are used. A site that fails has its reason in the column "error".
    A row of totals is left out, and the table's `attrs["warnings"]` say so.
    Until `out` is written, answers are kept beside it, and a second call runs only what is missing or changed.
    """
    target = Path(out)
    check_target(target, None, for_results=False)
    warnings: list[str] = []
    source = sites if isinstance(sites, pd.DataFrame) else Path(sites)
    listed = find_sites(source, None if base is None else Path(base), inputs or {}, warnings)
    keys = [site.fingerprint() for site in listed]
    journal = target.with_name(f"{target.name}.progress")
    answers = _remembered(journal)
    waiting = {key: site for key, site in zip(keys, listed, strict=True) if key not in answers}
    bar = tqdm(total=len(keys), initial=len(keys) - len(waiting), unit="site", disable=None if show_progress else True)
    with bar, _pool(executor, workers, len(waiting)) as pool:
        futures = {pool.submit(run_site, site): key for key, site in waiting.items()}
        try:
            for future in as_completed(futures):
                answers[futures[future]] = answer = future.result()
                _remember(journal, futures[future], answer)
                bar.update()
        except BrokenExecutor:
            raise InputError(
                "A worker process died. Run the batch again to go on, with fewer workers if memory is short. "
                'In a script, call it under: if __name__ == "__main__":'
            ) from None
        finally:
            for future in futures:
                future.cancel()
    in_order = [answers[key] for key in keys]
    summary = summarise([site.name for site in listed], in_order)
    summary.attrs["warnings"] = warnings
    write_atomically(target, summary_content(summary, in_order))
    journal.unlink(missing_ok=True)
    return summary


def run_site(site: Site) -> Answer:
    try:
        results = storage_xl.run(site.base, **site.keywords())
    except InputError as error:
        return {"error": str(error)}
    except Exception as error:  # a fault at one site must not stop the rest
        return {"error": f"storage_xl has a fault; please report it. {type(error).__name__}: {error}"}
    tables = {
        key: results.tables[key].to_json(orient="records", double_precision=15)
        for key in TABLE_SHEETS.keys() & results.tables
    }
    return {"summary": results.summary, "warnings": results.warnings, "tables": tables}


def _start_worker() -> None:
    """Ctrl-C is the parent's to handle. A parent that is killed can tell no one, so each worker watches it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if (parent := multiprocessing.parent_process()) is not None:
        parent.join()
        os._exit(1)


@contextmanager
def _pool(executor: Executor | None, workers: int | None, sites: int) -> Iterator[Executor]:
    if executor is not None:
        yield executor
        return
    # Spawned on every system: forking a process that has threads can deadlock.
    count = max(min(workers or os.cpu_count() or 1, sites, 60), 1)
    with ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _start_worker) as pool:
        yield pool


def _remembered(journal: Path) -> dict[str, Answer]:
    answers = {}
    for line in journal.read_bytes().splitlines() if journal.is_file() else ():
        try:
            key, answer = json.loads(line)
        except (ValueError, TypeError):
            continue  # cut short by the interruption
        answers[key] = answer
    return answers


def _remember(journal: Path, key: str, answer: Answer) -> None:
    if "error" in answer:
        return  # tried again, as its cause may have passed
    try:
        with journal.open("a", encoding="ascii") as stream:
            stream.write("\n" + json.dumps([key, answer]))
    except OSError as error:
        raise InputError(
            f"{journal} could not be written ({error.strerror}). Make room, and run the batch again."
        ) from None
