import json
import subprocess
import sys
import time
from fractions import Fraction

import pytest
import sympy as sp

from racahpy import so5
from racahpy.cli import main

gamma = sp.Symbol("gamma", real=True)


def output(capsys, line):
    assert main(line.split()) == 0
    return capsys.readouterr().out


def command(line, out):
    return [sys.executable, "-m", "racahpy", *line.split(), "--out", str(out)]


def test_harmonic_as_text_and_latex(capsys):
    h = so5.harmonic(6, 2, 6, "falling")
    assert output(capsys, "harmonic 6 2 6 --order falling --powers") == h.text("powers") + "\n"
    assert output(capsys, "harmonic 6 2 6 --order falling --format latex") == h.latex() + "\n"


@pytest.mark.parametrize("label", [(3, 1, 0), (9, 2, 9)])
def test_harmonic_as_python_is_exact(capsys, label):
    names = {}
    exec(output(capsys, "harmonic {} {} {} --format python".format(*label)), names)
    for K, F in so5.harmonic(*label).components(gamma).items():
        assert sp.expand(names["F"][K] - F) == 0 and not names["F"][K].has(sp.Float)


@pytest.mark.parametrize("option", ["", "--powers"])
def test_harmonic_as_json(capsys, option):
    data = json.loads(output(capsys, f"harmonic 6 2 6 --format json {option}"))
    assert (data["version"], data["alpha"], len(data["components"])) == (1, 2, 4)
    for part in data["components"]:
        square = Fraction(part["factor_signed_square"])
        function = sp.sympify(part["function"], {"gamma": sp.Float(0.3)})
        total = sum(int(c) * function.subs("k", int(k)) for k, c in part["coefficients"].items())
        value = total * square / sp.sqrt(abs(square))
        assert float(value) == pytest.approx(so5.harmonic(6, 2, 6).component(part["K"], 0.3))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("harmonic 2 1 3", "(2, 1, 2), (2, 1, 4)"),
        ("harmonic 2 1 x", "invalid int"),
        ("harmonic -2 1 2", "negative"),
        ("harmonic 300000000 1 0", "RACAHPY_MAX_SENIORITY"),
        ("harmonic 1000 1 1000", "RACAHPY_MAX_BASIS_SIZE"),
        ("table 1 1 3 --vmax 4 --out a", "no state"),
        ("table 1 1 2 --vmax -4 --out a", "negative"),
        ("table 1 1 2 --vmax 900 --out a", "RACAHPY_MAX_TABLE_ROWS"),
        ("table 1 1 2 --vmax 4 --out a --format pdf", "gammaharmonic"),
        ("table 1 1 2 --vmax 4 --out a --jobs 0", "at least 1"),
        ("table 1 1 2 --vmax 4 --out a --jobs 100000", "RACAHPY_MAX_JOBS"),
        ("table 1 1 2 --vmax 4 --out .", "is a folder"),
        ("table 1 1 2 --vmax 4", "--out"),
    ],
)
def test_bad_input_gets_one_line(line, message, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(line.split()) == 2
    (error,) = capsys.readouterr().err.splitlines()
    assert message in error and not list(tmp_path.iterdir())


def test_table_replaces_a_file_only_by_force(capsys, tmp_path):
    (out := tmp_path / "a.csv").write_text("precious")
    line = ["table", "2", "1", "4", "--vmax", "7", "--lmax", "6", "--out", str(out)]
    assert main(line) == 2 and out.read_text() == "precious"
    assert "--force" in capsys.readouterr().err
    assert main([*line, "--force", "--order", "falling"]) == 0
    assert so5.read_table(out) == so5.cg_table((2, 1, 4), 7, 6, order="falling")


def test_table_resumes_after_a_kill_in_two_processes_at_once(tmp_path):
    out = tmp_path / "a" / "q.txt"
    line = "table 1 1 2 --vmax 30 --quiet"
    with subprocess.Popen(command(line, out)) as first:
        while first.poll() is None and not list(tmp_path.glob("a/*/*-12.block")):
            time.sleep(0.002)
        first.kill()
    whole = so5.write_table((1, 1, 2), 30, tmp_path / "whole").read_bytes()
    assert not out.exists() or out.read_bytes() == whole
    runs = [subprocess.Popen(command(line + more, out)) for more in ("", " --jobs 2")]
    assert [run.wait() for run in runs] == [0, 0]
    assert out.read_bytes() == whole and list(out.parent.iterdir()) == [out]


def test_table_when_the_disk_takes_no_more(tmp_path):
    resource = pytest.importorskip("resource")
    out = tmp_path / "q.dat"
    done = subprocess.run(
        command("table 1 1 2 --vmax 14", out),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000)),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2 and "q.dat" in done.stderr and "resumes" in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["q.dat.parts"]
    assert so5.read_table(so5.write_table((1, 1, 2), 14, out)) == so5.cg_table((1, 1, 2), 14)


def test_table_on_a_dask_cluster(tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **options) as cluster:
        line = f"table 3 1 3 --vmax 9 --scheduler {cluster.scheduler_address} --out"
        assert main([*line.split(), str(tmp_path / "a")]) == 0
        with distributed.Client(cluster) as client:
            remote = so5.cg_table((3, 1, 3), 9, executor=client.get_executor())
    assert so5.read_table(tmp_path / "a") == remote == so5.cg_table((3, 1, 3), 9)
