"""Runs the examples in the documentation."""

import re
import textwrap

import pytest
from support import PACKAGE, ROOT, run_python

import lz78

MANUAL = ROOT / "docs/python.md"


def examples(page):
    return re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", [MANUAL, PACKAGE / "README.md"], ids=["manual", "README"])
def test_the_examples_run_in_order(page, tmp_path, monkeypatch):
    # The Dask example needs a cluster, so it has its own test.
    code = "".join(example for example in examples(page) if "dask" not in example)
    assert "assert" in code
    monkeypatch.chdir(tmp_path)
    run_python(code)


def test_the_dask_example_covers_current_and_later_workers(tmp_path, monkeypatch):
    [example] = [example for example in examples(MANUAL) if "dask" in example]
    for index, magnitude in enumerate([0.03, -1.46, 0.5]):
        with lz78.open(tmp_path / f"{index}.csv.Z", "wt") as file:
            file.write(f"name,magnitude\nstar,{magnitude}\n")
    start_cluster = """
        import logging
        from distributed import Client, LocalCluster

        cluster = LocalCluster(
            n_workers=1,
            threads_per_worker=1,
            processes=True,
            host="127.0.0.1",
            dashboard_address=None,
            # The scheduler has an HTTP server even without a dashboard. Give it a free port.
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            silence_logs=logging.CRITICAL,
        )
        client = Client(cluster)
    """
    add_worker = """
        first_workers = set(client.nthreads())
        cluster.scale(2)
        client.wait_for_workers(2)
        [new_worker] = set(client.nthreads()) - first_workers
        client.retire_workers(list(first_workers), close_workers=False)
        assert list(client.nthreads()) == [new_worker]
        print(dd.read_csv("*.csv.Z", blocksize=None).magnitude.max().compute())
        client.close()
        cluster.close()
    """
    monkeypatch.chdir(tmp_path)
    assert (
        run_python("".join(map(textwrap.dedent, [start_cluster, example, add_worker]))) == "0.5\n"
    )
