"""Runs the examples in the documentation."""

import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

import pytest
from support import IS_WINE, PACKAGE, ROOT, run_python

import lz78

MANUAL = ROOT / "docs/python.md"
# Only a failing test waits this long. A busy machine can need minutes to import Dask and pandas.
DASK_TIMEOUT_SECONDS = 300


def examples(page):
    return re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", [MANUAL, PACKAGE / "README.md"], ids=["manual", "README"])
def test_the_examples_run_in_order(page, tmp_path, monkeypatch):
    # The Dask example needs a cluster, so it has its own test.
    code = "".join(example for example in examples(page) if "dask" not in example)
    assert "assert" in code
    monkeypatch.chdir(tmp_path)
    run_python(code)


@contextmanager
def dask_process(program, *arguments):
    """Run a Dask scheduler or worker that listens on loopback only and has no dashboard."""
    command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *arguments]
    command += ["--scheduler-file=scheduler.json", "--host=127.0.0.1"]
    # The address is for the HTTP server that runs even without a dashboard.
    command += ["--no-dashboard", "--dashboard-address=127.0.0.1:0"]
    with subprocess.Popen(command) as process:
        try:
            yield
        finally:
            process.kill()


@pytest.mark.skipif(
    IS_WINE and sys.version_info < (3, 13),
    reason="before Python 3.13, Dask's cluster needs Windows's coarse clock, and hangs under Wine",
)
def test_the_dask_example_covers_the_scheduler_and_later_workers(tmp_path, monkeypatch):
    from distributed import Client  # Imported here because it is slow.

    [example] = [example for example in examples(MANUAL) if "dask" in example]
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DASK_TEMPORARY_DIRECTORY", str(tmp_path))
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", f"{DASK_TIMEOUT_SECONDS}s")
    for index, magnitude in enumerate([0.03, -1.46, 0.5]):
        with lz78.open(f"{index}.csv.Z", "wt") as file:
            file.write(f"name,magnitude\nstar,{magnitude}\n")

    # LocalCluster would hide a mistake, because its scheduler shares the client's process.
    worker = partial(dask_process, "worker", "--no-nanny", "--nthreads=1")
    with (
        ThreadPoolExecutor(1) as pool,
        dask_process("scheduler", "--port=0"),
        worker("--name=first"),
        Client(scheduler_file="scheduler.json", timeout=DASK_TIMEOUT_SECONDS) as client,
    ):
        client.wait_for_workers(1, timeout=DASK_TIMEOUT_SECONDS)
        variables = {"client": client, "__name__": "__main__"}
        # Dask waits forever if a process cannot load a task, so run the example with a timeout.
        pool.submit(exec, example, variables).result(timeout=DASK_TIMEOUT_SECONDS)
        with worker("--name=later"):
            client.wait_for_workers(2, timeout=DASK_TIMEOUT_SECONDS)
            result = client.compute(variables["stars"].magnitude.max(), workers=["later"])
            assert result.result(timeout=DASK_TIMEOUT_SECONDS) == 0.5
            # The later worker ran a task for each file, and so it was the one that read them.
            counts = client.run(
                lambda dask_worker: (dask_worker.name, dask_worker.state.executed_count)
            )
            assert dict(counts.values())["later"] >= 3
