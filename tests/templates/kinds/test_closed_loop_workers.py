"""A closed loop on several processes and on a Dask cluster."""

import os
import signal
import socket
import subprocess
import sys
import tracemalloc

import pytest
from support import exhaustive, write_toml

import fishsheets
from fishsheets.simulation.workers import Workers


def experiment(folder, **keys):
    keys = {"laws": ["F01", "Fmsy_k0"], "replicates": 5, "years": 6, "chunk": 2, "f_floor": 0.2, **keys}
    return write_toml(
        folder / "in.toml", kind="closed-loop", implementation_error=0.1, assessment={"plus_group": 4}, **keys
    )


@exhaustive
def test_the_same_seed_gives_the_same_numbers_on_any_workers(run, tmp_path):
    distributed = pytest.importorskip("distributed", reason="Dask is not installed")
    path = experiment(tmp_path)
    alone = fishsheets.simulate(path, tmp_path / "alone.csv", workers=1)
    assert fishsheets.simulate(path, workers=3).equals(alone)
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        assert run("simulate", path, "-o", tmp_path / "dask.csv", "--scheduler", cluster.scheduler_address).status == 0
        assert cluster.scheduler.n_tasks == 6
    assert (tmp_path / "dask.csv").read_bytes() == (tmp_path / "alone.csv").read_bytes()
    in_one_chunk = fishsheets.simulate(experiment(tmp_path, chunk=5), workers=1)
    assert in_one_chunk.value.to_numpy() == pytest.approx(alone.value.to_numpy(), rel=1e-9)
    assert not fishsheets.simulate(experiment(tmp_path, seed=1), workers=1).equals(alone)


def test_a_scheduler_that_does_not_answer(run, tmp_path, monkeypatch):
    pytest.importorskip("distributed", reason="Dask is not installed")
    monkeypatch.setattr("fishsheets.simulation.workers._PATIENCE", 0.5)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        result = run("simulate", experiment(tmp_path), "-o", tmp_path / "out.csv", "--scheduler", address)
    assert result.status == 2 and "no Dask scheduler answers there" in result.err


def test_without_dask_the_extra_is_named(run, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = run("simulate", experiment(tmp_path), "-o", tmp_path / "out.csv", "--scheduler", "unused")
    assert result.status == 2 and "[dask]" in result.err


def test_a_worker_that_dies_is_an_error():
    with pytest.raises(fishsheets.FishsheetsError, match="a worker process was killed"):
        list(Workers(2).map(os._exit, [1, 1]))


def test_tasks_are_made_only_as_they_are_needed():
    tasks = iter(range(1000))
    answers = Workers(2).map(abs, tasks)
    assert next(answers) == 0 and next(tasks) < 10
    answers.close()


@pytest.mark.exhaustive
def test_nothing_of_a_chunk_is_kept_for_a_table(tmp_path):
    def peak(replicates):
        tracemalloc.start()
        fishsheets.simulate(experiment(tmp_path, replicates=replicates, chunk=200, perception="noise"), workers=1)
        return tracemalloc.get_traced_memory()[1], tracemalloc.stop()

    peak(2)  # the imports
    assert peak(6000)[0] < 1.2 * peak(600)[0]


@pytest.mark.skipif(os.name != "posix", reason="it sends a POSIX signal")
@pytest.mark.exhaustive
def test_an_interrupted_run_leaves_the_old_results(tmp_path):
    (tmp_path / "out.csv").write_text("old")
    path = experiment(tmp_path, replicates=100_000, perception="noise")
    script = (
        "import logging, signal, sys; from fishsheets.cli import main; "
        "signal.signal(signal.SIGINT, signal.default_int_handler); "
        "logging.getLogger('fishsheets.progress').addHandler(logging.StreamHandler(sys.stdout)); main(sys.argv[1:])"
    )
    command = [sys.executable, "-c", script, "simulate", path, "-o", tmp_path / "out.csv", "--workers", "2"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, start_new_session=True) as process:
        assert any(line.startswith(b"Simulated 3 of") for line in process.stdout)
        os.killpg(process.pid, signal.SIGINT)  # as a terminal does
        _, err = process.communicate()
    assert (process.returncode, err.strip()) == (130, b"interrupted; no file was left half written")
    assert (tmp_path / "out.csv").read_text() == "old" and len(list(tmp_path.iterdir())) == 2
