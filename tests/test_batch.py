import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest

import storage_xl
from storage_xl import InputError
from storage_xl.batch import run_batch, running
from storage_xl.batch.sites import Site, TableFile, find_sites
from storage_xl.declare.data import FileColumn
from tests.support import offgrid

TABLE = ["site,fuel_price,load_kw,battery_charge_rate", "=North,2,,", "Broken,dear,,", "South,,load.csv:B,blank"]


@pytest.fixture
def sites(text_file, tmp_path):
    (tmp_path / "load.csv").write_text("\n".join(["A kW,B kW", *["1,3"] * 24]))
    return text_file(TABLE)


def assert_the_three_sites(summary):
    costs = summary.set_index("site")["cost_of_energy"]
    assert costs["=North"] == offgrid(fuel_price=2).summary["cost_of_energy"] and costs["Broken"] is None
    assert costs["South"] == offgrid(load_kw=[3] * 24, battery_charge_rate=None).summary["cost_of_energy"]
    assert "fuel_price" in summary["error"][1]


def test_a_table_runs_on_processes_and_a_bad_site_stops_no_other(sites, workbook, tmp_path):
    assert_the_three_sites(run_batch(sites, tmp_path / "out.xlsx", base=workbook.path))
    written = pd.read_excel(tmp_path / "out.xlsx", "Sites", engine="openpyxl")
    assert written["site"].tolist() == ["=North", "Broken", "South"]


def test_a_folder_may_mix_studies_and_hold_a_damaged_file(workbook, tmp_path):
    storage_xl.new("firming", tmp_path / "firm.xlsx")
    (tmp_path / "damaged.xlsx").write_text("no")
    with ThreadPoolExecutor(1) as pool:
        summary = run_batch(tmp_path, tmp_path / "out.xlsx", executor=pool)
    assert summary["site"].tolist() == ["damaged", "firm", "made"] and (summary["error"] == "").tolist() == [
        False,
        True,
        True,
    ]


def test_an_interrupted_batch_runs_only_what_is_missing_or_changed(sites, workbook, tmp_path, monkeypatch):
    ran, run_site = [], running.run_site
    monkeypatch.setattr(running, "run_site", lambda site: (ran.append(site.name), run_site(site))[1])

    def interrupt(*arguments):
        raise KeyboardInterrupt

    with ThreadPoolExecutor(1) as pool:
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(running, "write_atomically", interrupt)
            run_batch(sites, tmp_path / "out.xlsx", base=workbook.path, executor=pool)
        with (tmp_path / "out.xlsx.progress").open("a") as journal:
            journal.write('\n["cut sh')
        (tmp_path / "load.csv").write_text("\n".join(["A kW,B kW", *["2,3"] * 24]))
        ran.clear()
        assert_the_three_sites(run_batch(sites, tmp_path / "out.xlsx", base=workbook.path, executor=pool))
    assert ran == ["Broken", "South"] and not (tmp_path / "out.xlsx.progress").exists()


def test_a_misspelt_column_stops_the_batch_before_it_starts(text_file, tmp_path):
    with pytest.raises(InputError, match=r"line 1.*Did you mean fuel_price"):
        run_batch(text_file(["site,fuel_prize", "a,1"]), tmp_path / "out.xlsx")


def test_a_local_dask_cluster_serves_as_the_executor(sites, workbook, tmp_path):
    pytest.importorskip("distributed")
    # In a process of its own, as Dask leaves threads and warnings behind.
    code = """
import sys
from distributed import Client
from storage_xl.batch import run_batch
with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
    summary = run_batch(sys.argv[1], sys.argv[2], base=sys.argv[3], executor=client.get_executor())
summary.to_pickle(sys.argv[2] + ".pkl")
"""
    subprocess.run([sys.executable, "-c", code, sites, tmp_path / "out.xlsx", workbook.path], check=True, timeout=240)
    assert_the_three_sites(pd.read_pickle(tmp_path / "out.xlsx.pkl"))


def on_a_thread(sites, out, **options):
    with ThreadPoolExecutor(1) as pool:
        return run_batch(sites, out, executor=pool, **options)


@pytest.mark.parametrize("naming", [str, Path, lambda path: [str(path)], FileColumn, TableFile])
def test_a_changed_file_is_never_resumed_however_it_is_named(naming, tmp_path):
    path = tmp_path / "load.csv"
    site = Site("a", "offgrid", {"load_kw": naming(path)})
    path.write_text("1")
    before = site.fingerprint()
    assert site.fingerprint() == before
    path.write_text("2")
    assert site.fingerprint() != before


@pytest.mark.parametrize("last", ["Total", "GRAND TOTAL:", "Average", None])
def test_numbered_sites_keep_their_digits_and_a_total_is_no_site(last, tmp_path):
    table = pd.DataFrame({"site": [10004521, 10004522, "Total Kisumu", last], "fuel_price": [1, 2, 3, 6]})
    table.to_excel(tmp_path / "sites.xlsx", index=False, engine="openpyxl")
    warnings = []
    sites = find_sites(tmp_path / "sites.xlsx", None, {}, warnings)
    assert [site.name for site in sites] == ["10004521", "10004522", "Total Kisumu"]
    assert len(warnings) == 1 and "was left out" in warnings[0]


def test_a_site_takes_a_table_from_a_file_and_its_tables_reach_the_summary(text_file, tmp_path):
    base = storage_xl.new("mix", tmp_path / "base.xlsx", generation_kw=[4] * 12 + [0] * 12, load_kw=[1] * 24)
    (tmp_path / "own.csv").write_text("name,price,efficiency,life_years\nmine,2,0.64,\n")
    sites = text_file(["site,technologies,sweeps", "a,own.csv,no", "b,lost.csv,no", "Total,,"])
    summary = on_a_thread(sites, tmp_path / "out.xlsx", base=base)
    assert summary["least_yearly_cost"][0] == pytest.approx(30) and "lost.csv" in summary["error"][1]
    sheets = pd.read_excel(tmp_path / "out.xlsx", None, engine="openpyxl")
    assert sheets["Mix"].loc[0, ["site", "technology", "capacity_kwh"]].tolist() == ["a", "mine", pytest.approx(15)]
    assert "'Total' was left out" in sheets["Results"].to_csv()


def test_workers_end_when_their_batch_is_killed():
    code = """
import os, time
from storage_xl.batch import running
with running._pool(None, 1, 1) as pool:
    print(pool.submit(os.getpid).result(), flush=True)
    pool.submit(time.sleep, 100).result()
"""
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as batch:
        assert int(batch.stdout.readline()) != batch.pid
        batch.kill()
        # The worker holds the pipe open for as long as it lives.
        assert batch.communicate(timeout=30)[0] == b""
