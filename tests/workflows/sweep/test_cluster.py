"""Sweeps on real worker processes, all on loopback."""

import os
import socket
from pathlib import Path

import pytest

import spatialsim
from spatialsim.parallel.model_cache import VariantError
from spatialsim.parallel.workers import open_workers
from spatialsim.workflows.sweep.parts import Parts
from tests.helpers import simple
from tests.workflows.sweep.sweeping import contents, write_study

distributed = pytest.importorskip("distributed", reason="needs the dask extra")
cluster = pytest.importorskip("spatialsim.parallel.cluster")
psutil = pytest.importorskip("psutil")

SWEEP = "sweep closed.toml --vary fleets.trawl.vessels=5:15 --samples 3 --no-report"

#: On a worker it notes where it was read from. While the file `kill` is there, the fifth call kills its process.
RULE = """
import os
from pathlib import Path


def aim(state):
    here = Path({here!r})
    if os.getpid() != {client}:
        with (here / "calls").open("a") as calls:
            print(__file__, file=calls)
        if len((here / "calls").read_text().splitlines()) >= 5:
            try:
                (here / "kill").rename(here / "killed")
            except OSError:
                pass
            else:
                os.kill(os.getpid(), 9)
    return 0.2 * state.ssb_t / 300
"""


@pytest.fixture(scope="module")
def joined():
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as own:
        yield own


def listening():
    processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
    sockets = [each for process in processes if process.is_running() for each in process.net_connections()]
    return {each.laddr for each in sockets if each.status == psutil.CONN_LISTEN}


def test_workers_need_no_files_and_their_messages_name_the_users(here, joined):
    write_study(here, "def aim(state):\n    return 1 / 0\n")
    late = spatialsim.load("closed.toml", set={"closures.bank.from_year": 2050})
    other_grid = spatialsim.load("closed.toml", set={"grid.rectangles": ["38F3"]})
    with open_workers(joined.scheduler_address, None) as workers:
        with pytest.warns(spatialsim.InputWarning, match="has no effect: it starts in 2050"):
            assert dict(workers.map(lambda built: len(built.sea.cells), [[late]])) == {0: 10}
        for path in here.iterdir():
            path.unlink()
        with pytest.raises(VariantError, match=r"^base\.toml: harvest_rules.* rule\.py: line 2: ZeroDivisionError"):
            list(workers.map(lambda built: built.outcomes(), [[other_grid]]))


def test_a_worker_of_another_release_is_refused_at_once_or_when_it_is_given_work(command, here, joined, monkeypatch):
    write_study(here)
    with open_workers(joined.scheduler_address, None) as workers:
        monkeypatch.setattr(cluster, "release", lambda: "0.0.1")
        with pytest.raises(spatialsim.InputError, match=r"but this is spatialsim 0\.0\.1"):
            list(workers.map(repr, [[simple()]]))
    status, _, err = command(f"{SWEEP} --scheduler {joined.scheduler_address}")
    assert status == 2
    assert f"has spatialsim {spatialsim.__version__} (code " in err


def test_addresses_that_lead_to_no_scheduler(command, here, monkeypatch):
    write_study(here)
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{own.getsockname()[1]}"
        for _ in ("refusing", "silent"):
            status, _, err = command(f"{SWEEP} --scheduler {address}")
            assert status == 2
            assert err.startswith(f"--scheduler: no Dask scheduler answers at {address}")
            own.listen()
    status, _, err = command(f"{SWEEP} --scheduler locale")
    assert (status, err) == (2, '--scheduler: "locale" is neither "local" nor an address such as tcp://HOST:8786\n')


def test_the_same_bytes_in_process_on_a_local_cluster_and_on_a_joined_one_that_loses_a_worker(
    command, here, joined, monkeypatch
):
    write_study(here, RULE.format(here=str(here), client=os.getpid()))
    assert command(f"{SWEEP} --out alone")[0] == 0

    (here / "kill").touch()
    before = {nanny.pid for nanny in joined.workers.values()}
    assert command(f"{SWEEP} --out joined --scheduler {joined.scheduler_address}")[0] == 0
    assert sum(map(psutil.pid_exists, before)) == 1
    assert contents(here / "joined") == contents(here / "alone")
    assert not any(Path(name).is_relative_to(here) for name in (here / "calls").read_text().splitlines())

    usual, during, keep = listening(), set(), Parts.keep
    monkeypatch.setattr(Parts, "keep", lambda *arguments: during.update(listening()) or keep(*arguments))
    assert command(f"{SWEEP} --out local --scheduler local --threads 1")[0] == 0
    assert contents(here / "local") == contents(here / "alone")
    assert {address.ip for address in during - usual} == {"127.0.0.1"}
