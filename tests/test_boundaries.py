"""Open boundaries against linear acoustics and plain transport."""

import numpy as np
import pytest

from support.flows import DIMENSIONS, box
from support.mixture import MIXED, cantera_gas, run_mixture

gas = cantera_gas(MIXED)
SOUND, IMPEDANCE, HEATING = (
    gas.sound_speed,
    gas.density * gas.sound_speed,
    gas.cp_mass * gas.density,
)
OUTLET = {"type": "characteristic", "p": MIXED["p"]}


def stream(mach, dimension=1):
    return MIXED | {"velocity": [mach * SOUND, 0, 0][:dimension]}


def far(state):
    return {"type": "characteristic"} | state


def run_tube(folder, initial, end, xmin, xmax, element="line"):
    """A tube 1 m long, in which diffusion is too slow to matter."""
    dimension = DIMENSIONS[element]
    mesh = box(element, [40, 1, 1][:dimension], [1, 0.1, 0.1][:dimension], "yz"[: dimension - 1])
    boundaries = {"xmin": xmin, "xmax": xmax}
    return run_mixture(folder, mesh, initial, {"end": end}, boundaries=boundaries, cfl=0.8).state


def pulse(mach, height, dimension=1):
    """Sound that runs toward +x from the middle of the tube."""
    bell = f"{height}*exp(-((x - 0.5)/0.1)^2)"
    return MIXED | {
        "p": f"{MIXED['p']} + {bell}",
        "T": f"{MIXED['T']} + {bell}/{HEATING}",
        "velocity": [f"{mach * SOUND} + {bell}/{IMPEDANCE}", 0, 0][:dimension],
    }


@pytest.mark.parametrize(
    ("element", "mach", "height"),
    [
        ("line", 0, 100),
        ("line", 0.3, 100),
        ("line", -0.3, 100),
        ("line", 0, 5000),
        ("tri", 0.3, 100),
        ("hex", 0, 100),
    ],
)
def test_sound_leaves_through_a_characteristic_boundary(tmp_path, element, mach, height):
    """The run ends while a reflection would still be in the tube."""
    dimension = DIMENSIONS[element]
    ends = far(stream(mach, dimension))
    end = 0.9 / ((1 + mach) * SOUND)
    state = run_tube(tmp_path, pulse(mach, height, dimension), end, ends, ends, element)
    reflected = np.abs(state["p"] - MIXED["p"]).max() / height
    print(f"{element}, Mach {mach}, {height} Pa: {reflected:.1e} reflected")
    assert reflected < 0.01


@pytest.mark.parametrize(("xmax", "sign"), [(OUTLET, -1), ("slip-wall", 1)])
def test_an_outlet_inverts_sound_and_a_wall_returns_it(tmp_path, xmax, sign):
    state = run_tube(tmp_path, pulse(0, 10), 1 / SOUND, far(stream(0)), xmax)
    echo = sign * 10 * np.exp(-(((state["x"] - 0.5) / 0.1) ** 2))
    assert state["p"] - MIXED["p"] == pytest.approx(echo, abs=0.05)


@pytest.mark.parametrize(
    ("kind", "mach"),
    [
        *(("characteristic", mach) for mach in (0, 0.5, -0.5, 1, -1, 2, -2)),
        *(("outlet", mach) for mach in (0, 0.5, -0.5, 1, 2)),
    ],
)
def test_equal_states_return_that_state(tmp_path, kind, mach):
    """A pressure alone does not determine a supersonic inflow, so no outlet is asked for one."""
    uniform = stream(mach)
    xmax = OUTLET if kind == "outlet" else far(uniform)
    state = run_tube(tmp_path, uniform, 0.2 / SOUND, far(uniform), xmax)
    assert state["p"] == pytest.approx(MIXED["p"], rel=1e-12)
    assert state["T"] == pytest.approx(MIXED["T"], rel=1e-12)
    assert state["vx"] == pytest.approx(mach * SOUND, abs=1e-12 * SOUND)


@pytest.mark.parametrize(
    ("inlet", "xmax"),
    [
        ("characteristic", far({"T": 900, "p": 3e5, "velocity": [0], "X": {"Ar": 1}})),
        ("characteristic", OUTLET | {"p": 0.5e5}),
        ("inflow", "outflow"),
    ],
)
def test_supersonic_flow_takes_all_from_upstream(tmp_path, inlet, xmax):
    entering = {"T": 500, "p": 1.2e5, "X": {"He": 0.6, "Ar": 0.4}}
    xmin = {"type": inlet, "mach": 2.5} | entering
    state = run_tube(tmp_path, stream(2.5), 2 / SOUND, xmin, xmax)
    exact = cantera_gas(entering)
    for name, value in [("p", exact.P), ("rho", exact.density), ("vx", 2.5 * exact.sound_speed)]:
        assert state[name] == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize("mach", [0.4, -0.4])
def test_the_gas_upstream_replaces_the_gas_inside(tmp_path, mach):
    """Both ends offer other gas at the same pressure and velocity. Only one may let it in."""
    ends = [stream(mach) | {"T": 500, "X": {"He": 1}}, stream(mach) | {"T": 300, "X": {"Ar": 1}}]
    state = run_tube(tmp_path, stream(mach), 0.5 / (0.4 * SOUND), *map(far, ends))
    upstream = ends[mach < 0]
    depth = state["x"] if mach > 0 else 1 - state["x"]
    assert state["rho"][depth < 0.2] == pytest.approx(cantera_gas(upstream).density, rel=5e-3)
    assert state["rho"][depth > 0.8] == pytest.approx(cantera_gas(MIXED).density, rel=5e-3)


def test_an_outlet_brings_the_tube_to_its_pressure(tmp_path):
    """Gas is drawn in backward, at the speed of the sound wave that raised the pressure."""
    state = run_tube(tmp_path, stream(0), 3 / SOUND, far(stream(0)), OUTLET | {"p": 1.001e5})
    assert state["p"] - MIXED["p"] == pytest.approx(100, rel=1e-3)
    assert state["vx"] == pytest.approx(-100 / IMPEDANCE, rel=2e-3)


@pytest.mark.parametrize("kind", ["inflow", "characteristic"])
def test_boundary_values_vary_in_space_and_time(tmp_path, kind):
    """The wind carries a pattern of temperature in; the Mach number undoes its effect on sound."""
    speed, end = 0.5 * SOUND, 2.4 / SOUND
    temperature = f"(400 + 20*sin(2*pi*y)*sin({np.pi * speed}*t)^2)"
    argon = MIXED | {"X": {"Ar": 1}}
    mach = f"{speed / cantera_gas(argon).sound_speed}*sqrt(400/{temperature})"
    state = run_mixture(
        tmp_path,
        box("quad", 12, periodic="y"),
        argon | {"velocity": [speed, 0]},
        {"end": end},
        boundaries={"xmin": argon | {"type": kind, "T": temperature, "mach": mach}, "xmax": OUTLET},
    ).state
    carried = np.sin(2 * np.pi * state["y"]) * np.sin(np.pi * (speed * end - state["x"])) ** 2
    assert state["T"] == pytest.approx(400 + 20 * carried, abs=0.1)
    assert state["vx"] == pytest.approx(speed, rel=1e-4)
