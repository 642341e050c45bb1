"""Tables, pictures and the command."""

import csv
import io
import shutil
import subprocess

import matplotlib.pyplot as plt
import pytest
from sympy import cos

from racahpy import collective
from racahpy.cli import main
from racahpy.oscillator import beta, gamma

ODD = "=<b>50% & $x_1^2$ \\input{a} #[~"


@pytest.fixture(scope="module")
def vibrator():
    return collective.solve(beta**2 / 2, 1, vmax=8, nmax=4, Lmax=4)


def test_the_table_of_rates_holds_the_decays(vibrator):
    rates = {row[:4]: row[5] for row in vibrator.rates(1)}
    assert rates == pytest.approx({(2, 1, 0, 1): 1, (4, 1, 2, 1): 2, (3, 1, 4, 1): 6 / 7})


def test_csv_keeps_every_digit(vibrator):
    rows = list(csv.DictReader(io.StringIO(vibrator.levels().csv())))
    assert [float(x["energy"]) for x in rows if x["L"] == "2"] == list(vibrator.energies(2, 3))


def test_text_in_a_table_stays_text():
    table = collective.Table(("name", "value"), ((ODD, -1e-9),))
    assert "<b>" not in table._repr_html_() and "&lt;b&gt;" in table._repr_html_()
    assert list(csv.reader(io.StringIO(table.csv())))[1] == [f"'{ODD}", "-1e-09"]
    assert r"\input" not in table.latex()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_latex_compiles(vibrator, tmp_path):
    odd = collective.Table(("a", "b"), ((ODD, float("inf")), ("[1]", 1e-9)))
    body = "\n".join(x.latex() for x in (vibrator.levels(), vibrator.rates(), odd))
    text = rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "t.tex").write_text(text)
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "t.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0


def test_arrows_are_as_wide_as_their_rates(vibrator):
    axes = vibrator.plot_levels(emax=2.5)
    arrows = [x for x in axes.texts if not x.get_text()]
    widths = sorted((round(x.xyann[1]), round(x.xy[1]), x.arrowprops["width"]) for x in arrows)
    assert [x[:2] for x in widths] == [(1, 0), (2, 1), (2, 1), (2, 1)]
    assert [x[2] / widths[0][2] for x in widths] == pytest.approx([1, 2, 2, 2])
    plt.close("all")


def test_rigid_pictures_are_curves():
    spectrum = collective.solve_rigid(-5 * cos(3 * gamma), vmax=12, Lmax=2)
    assert spectrum.plot_potential().lines[0].get_ydata()[[0, -1]] == pytest.approx([-5, 5])
    density = spectrum.plot_density((2, 1)).lines[0].get_ydata()
    assert density.sum() * 3.141593 / 540 == pytest.approx(1, 1e-3)
    plt.close("all")


def test_the_command_prints_and_draws(capsys, tmp_path):
    picture = tmp_path / "levels.png"
    options = [
        "--mass",
        "1/4",
        "--vmax",
        "6",
        "--nmax",
        "3",
        "--lmax",
        "2",
        "--levels",
        "1",
        "--format",
        "csv",
        "--plot",
    ]
    assert main(["spectrum", "β^2/2", *options, str(picture)]) == 0
    out, err = capsys.readouterr()
    energies = [float(row["energy"]) for row in csv.DictReader(io.StringIO(out))]
    assert energies == pytest.approx([5, 7]) and not err
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_the_command_warns_in_plain_lines(capsys):
    assert main(["spectrum", "-500*cos(3*gamma)", "--rigid", "--vmax", "3"]) == 0
    lines = capsys.readouterr().err.splitlines()
    assert lines and all(x.startswith("racahpy: warning: not converged") for x in lines)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["beta^2 - beta^4"], "unbounded below"),
        (["c*beta^2"], "but not c"),
        (["cos(3*gamma)", "--rigid", "--mass", "2"], "--mass has no meaning"),
        (["beta^2", "--plot", "levels.txt"], "ends in .png"),
        (["beta^2", "--mass", "B"], "needs a number for B"),
        (["beta^2", "--vmax", "1000000"], "RACAHPY_MAX_"),
    ],
)
def test_the_command_refuses(capsys, arguments, message):
    assert main(["spectrum", *arguments]) == 2
    assert message in capsys.readouterr().err
