"""The command as a user meets it: its output, its exit codes and its signals."""

import io
import os
import shlex
import shutil
import signal
import subprocess
import sys

import pytest

import racahpy as rp
from racahpy.cli import _commands, _simplify, main
from tests import oracle

ORTHOGONALITY = "RacahSum((2*x+1)*SixJ(a,b,x,c,d,p)*SixJ(a,b,x,c,d,r), x)"
COMMAND = [sys.executable, "-m", "racahpy"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")


@pytest.fixture
def run(capsys, monkeypatch):
    def run(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        return main(arguments), *capsys.readouterr()

    return run


@pytest.fixture
def output(run):
    def output(*arguments, **more):
        code, out, err = run(*arguments, **more)
        assert (code, err) == (0, "")
        return out.strip()

    return output


def test_the_printed_result_reads_back_and_equals_the_input(output):
    expr = rp.parse(ORTHOGONALITY)
    result = rp.parse(output("simplify", ORTHOGONALITY), expr.free_symbols)
    assert result == rp.simplify(expr)
    assert not result.has(rp.RacahSum, rp.SixJ)
    points = oracle.points(expr, expr.free_symbols, [])
    values = [oracle.value(expr, point) for point in points]
    assert any(values)
    assert [oracle.value(result, point) for point in points] == pytest.approx(values)


def test_textbook_drops_the_guards(output):
    assert "Triad" in output("simplify", ORTHOGONALITY)
    assert "Triad" not in output("simplify", ORTHOGONALITY, "--textbook")


def test_integer_names(output):
    text = "ThreeJ(l, l, 2*L + 1, 0, 0, 0)"
    assert output("simplify", text) != "0"
    assert output("simplify", text, "--integer", "l L") == "0"
    assert output("simplify", "--integer", "l", "--integer=L", text) == "0"


@pytest.mark.parametrize("flags", [(), ("--textbook",)])
def test_steps_name_their_rules_and_end_in_the_result(output, flags):
    steps = output("simplify", ORTHOGONALITY, "--steps", *flags)
    rules = [step.rule for step in rp.derive(rp.parse(ORTHOGONALITY)).steps]
    assert rules and all(rule in steps for rule in rules)
    assert output("simplify", ORTHOGONALITY, *flags) in steps


@pytest.mark.parametrize("text", ["-x", "-h*x", "-2", "-1/2", "-Triad(a, b, c)", "--x + y"])
def test_a_leading_minus_is_no_option(output, text):
    assert output("simplify", text) == str(rp.parse(text))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_standard_input(output, encoding):
    text = "−SixJ(2, 2, 2,\r\n 2, 2, 2)\r\n"
    assert output("simplify", "-", stdin=text.encode(encoding)) == "3/70"


def test_long_numbers_are_printed(output):
    assert output("simplify", "10^5000") == "1" + "0" * 5000


def test_version_and_help(output):
    assert output("--version") == f"racahpy {rp.__version__}"
    overview = output("--help")
    for name in _commands():
        assert f"racahpy {name} " in overview
        assert f"racahpy {name} " in output(name, "--help").partition("examples:")[2]


@pytest.mark.parametrize("line", _simplify.EXAMPLES.strip().splitlines())
def test_the_examples_run(output, line):
    words = shlex.split(line)
    stdin = words[1].encode() if words[0] == "echo" else b""
    assert output(*words[words.index("racahpy") + 1 :], stdin=stdin)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "racahpy --help"),
        (["simplfy", "x"], "did you mean simplify?"),
        (["input"], "invalid choice"),
        (["simplify"], "EXPR"),
        (["simplify", "x", "+", "y"], "in quotes"),
        (["simplify", "x", "--fast"], "--fast"),
        (["simplify", "x", "--effort", "-1"], "negative"),
        (["simplify", "x", "--integer", "2*l"], "not a name"),
        (["simplify", ""], "empty"),
        (["simplify", "-"], "not UTF-8"),
        (["simplify", "Eq(a, b)"], "not an equation"),
        (["simplify", "-x $"], "column 4"),
        (["simplify", "x.__class__"], "attributes"),
        (["simplify", "open('f', 'w')"], "quoted text"),
        (["simplify", "ThreeJ(1, 1)"], "takes 6 arguments"),
        (["simplify", "Sixj(a, b, c, d, e, f)"], "did you mean SixJ?"),
    ],
)
def test_bad_input_gets_one_line(run, arguments, cause):
    code, out, err = run(*arguments, stdin=b"caf\xe9")
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert err.startswith("racahpy: error: ") and cause in err


@posix
def test_huge_input_is_refused_under_caps_on_time_and_memory():
    texts = ["9**9**9**9", "factorial(10**10)", "ThreeJ(10**9, 10**9, 10**9, 0, 0, 0)"]
    lines = [["simplify", text] for text in (*texts, "(" * 5000 + "x" + ")" * 5000, "-")]
    lines.append(["harmonic", "1000000", "1", "1000000"])
    script = f"""
import resource
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
from racahpy.cli import main
print(*map(main, {lines}))
"""
    with open("/dev/zero", "rb") as endless:
        done = subprocess.run(
            [sys.executable, "-c", script],
            stdin=endless,
            capture_output=True,
            text=True,
            env={**os.environ, "OMP_NUM_THREADS": "1"},
        )
    assert done.stdout.split() == ["2"] * len(lines)
    assert ["RACAHPY_MAX_" in line for line in done.stderr.splitlines()] == [True] * len(lines)


def test_an_interrupt_is_quiet(run, monkeypatch):
    def interrupt(options):
        raise KeyboardInterrupt

    monkeypatch.setattr(_simplify, "run", interrupt)
    assert run("simplify", "x") == (130, "", "")


@posix
def test_an_interrupt_is_quiet_while_sympy_loads(tmp_path):
    (tmp_path / "sympy.py").write_text("raise KeyboardInterrupt")
    environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
    done = subprocess.run([*COMMAND, "simplify", "x"], capture_output=True, env=environment)
    assert (done.returncode, done.stderr) == (-signal.SIGINT, b"")
    # A program that imports racahpy keeps its traceback.
    done = subprocess.run(
        [sys.executable, "-c", "import racahpy"], capture_output=True, env=environment
    )
    assert b"KeyboardInterrupt" in done.stderr


@posix
@pytest.mark.parametrize("arguments", [["simplify", "x"], ["--help"]])
def test_a_closed_pipe_is_quiet(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as pipe:
        done = subprocess.run([*COMMAND, *arguments], stdout=pipe, stderr=subprocess.PIPE)
    assert done.stderr == b""
    assert done.returncode in (0, 141)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_with_amsmath_alone(output, tmp_path):
    texts = [
        ORTHOGONALITY,
        "j1'^2*ThreeJ(j1', λ, J_a, m'', μ₁, 1/2)^2*my_f(r)*A[i, m'']*Lscr*eth(r)",
        "conjugate(WignerD(j, m, k, α, β, γ))^2*SmallD(j', m, k, β)^2*ClebschGordan(a,b,c,d,e,f)",
        "RacahSum(f(x)*NineJ(a, b, c, d, e, g, h, i, x), x) + SphereIntegral(u(θ, φ), θ, φ)",
        "Piecewise((1/j, (j > 0) & (j != 2)), (0, True))*Psi(v, a, L, M, g, t1, t2, t3)",
        "ThreeJ(j, j, 1, m, -m, 0)",
    ]
    flags = [(), ("--textbook",), ("--steps",), ("--steps", "--textbook")]
    formulas = [output("simplify", text, "--latex", *more) for text in texts for more in flags]
    body = "\n".join(x if x.startswith(r"\begin{align") else rf"\[ {x} \]" for x in formulas)
    (tmp_path / "all.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1000:]
