import json

import pytest
from click.testing import CliRunner

from station.cli import main
from tests.signals.waveforms.formulas import digitised, pulse, sine, square, times

T = times(12, 500)


@pytest.fixture
def measure(tmp_path):
    def run(uv, *arguments, lead="II"):
        file = tmp_path / "recording.csv"
        rows = (f"{at:.3f},{one:g}" for at, one in zip(T, digitised(uv), strict=True))
        file.write_text("\n".join(["time (s),II (uV)", *rows]), encoding="utf-8")
        return CliRunner().invoke(main, ["measure", str(file), "--lead", lead, *arguments], env={"LC_ALL": "C"})

    return run


@pytest.mark.parametrize(
    ("uv", "arguments", "figures"),
    [
        (sine(T, 10.1, 800), ["sine", "--frequency", "10"], {"amplitude_uv": 800}),
        (sine(T, 10.1, 800), ["sine"], {"amplitude_uv": 800, "frequency_hz": 10.1}),
        (square(T, 2, 900, tau=0.3), ["square", "--frequency", "2"], {"amplitude_uv": 900}),
        (square(T, 0.1, 900, tau=3.3), ["decay"], {"time_constant_s": 3.3}),
        (2000.0 * (T == 4), ["noise"], {"amplitude_uv": 2005}),
        (pulse(T, 2, tau=1), ["impulse"], {"offset_uv": 280, "slope_uv_per_s": 280}),
    ],
)
def test_each_kind_prints_its_figures(measure, uv, arguments, figures):
    printed = json.loads(measure(uv, "--as", *arguments, "--json").stdout)
    assert {field: printed[field] for field in figures} == pytest.approx(figures, rel=0.015)


def test_it_prints_for_people_and_takes_a_lead_in_any_case(measure):
    assert measure(square(T, 0.1, 900, tau=0.55), "--as", "decay", lead="ii").stdout.startswith("Time constant: 0.5")


@pytest.mark.parametrize("kind", ["sine", "square", "decay", "impulse"])
def test_an_absent_signal_exits_1(measure, kind):
    result = measure(20 * T, "--as", kind, "--frequency", "2", "--json")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "No test signal in II" in result.stderr


@pytest.mark.parametrize(("lead", "hz", "cause"), [("V1", "10", "no lead V1"), ("II", "nan", "above 0")])
def test_unusable_input_exits_2(measure, lead, hz, cause):
    result = measure(T, "--as", "sine", "--frequency", hz, lead=lead)
    assert (result.exit_code, cause in result.stderr) == (2, True)


@pytest.mark.parametrize("kind", ["sine", "square"])
@pytest.mark.parametrize("hz", ["1e-300", "0.05", "247", "1e300"])
def test_no_frequency_ends_in_a_traceback(measure, kind, hz):
    assert isinstance(measure(T, "--as", kind, "--frequency", hz).exception, SystemExit | None)
