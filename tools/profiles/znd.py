"""The steady detonation of Zel'dovich, von Neumann and Doering, in an ideal gas."""

from dataclasses import dataclass

import cantera as ct
import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, minimize_scalar

from profiles.gas import ProfileError
from profiles.wave import Array, Wave


@dataclass(frozen=True)
class State:
    temperature: float
    pressure: float
    density: float
    enthalpy: float
    mass_fractions: Array

    @staticmethod
    def of(gas: ct.Solution) -> "State":
        return State(gas.T, gas.P, gas.density, gas.enthalpy_mass, np.array(gas.Y))


def chapman_jouguet(gas: ct.Solution, fresh: State) -> tuple[float, State]:
    """The slowest wave that ends in equilibrium, and the state there."""

    def speed(compression: float) -> float:
        density = compression * fresh.density
        shrinkage = 1 / fresh.density - 1 / density

        def hugoniot(temperature: float) -> float:
            gas.TDY = temperature, density, fresh.mass_fractions
            gas.equilibrate("TV")
            work = (gas.P - fresh.pressure) * (1 / fresh.density + 1 / density) / 2
            return gas.enthalpy_mass - fresh.enthalpy - work

        hot = 1.25 * exploded
        while hugoniot(hot) < 0:
            hot *= 1.1
        hugoniot(brentq(hugoniot, exploded, hot, xtol=1e-9))
        return float(np.sqrt((gas.P - fresh.pressure) / shrinkage) / fresh.density)

    gas.TDY = fresh.temperature, fresh.density, fresh.mass_fractions
    gas.equilibrate("UV")
    exploded = gas.T
    if 1.1 * fresh.pressure > gas.P:
        raise ProfileError("the mixture releases too little heat to detonate")
    best = minimize_scalar(speed, bounds=(1.05, 2.2), method="bounded", options={"xatol": 1e-6})
    return speed(best.x), State.of(gas)


def set_on_rayleigh_line(
    gas: ct.Solution, fresh: State, speed: float, density: float, mass_fractions: Array
) -> float:
    """Sets the state that conserves mass and momentum; returns its speed relative to the wave."""
    relative = speed * fresh.density / density
    gas.set_unnormalized_mass_fractions(mass_fractions)
    gas.DP = density, fresh.pressure + fresh.density * speed * (speed - relative)
    return relative


def von_neumann(gas: ct.Solution, fresh: State, speed: float) -> State:
    """The state behind a shock of that speed, before anything reacts."""

    def energy_gap(compression: float) -> float:
        density = compression * fresh.density
        relative = set_on_rayleigh_line(gas, fresh, speed, density, fresh.mass_fractions)
        return gas.enthalpy_mass - fresh.enthalpy + (relative**2 - speed**2) / 2

    # From the dense side, which keeps the temperature within the range of the polynomials.
    high = 40.0
    while energy_gap(high / 1.1) < 0:
        high /= 1.1
        if high < 1.1:
            raise ProfileError(f"a wave at {speed:.6g} m/s is too slow to be a shock")
    energy_gap(brentq(energy_gap, high / 1.1, high, xtol=1e-13))
    return State.of(gas)


def thermicity(gas: ct.Solution) -> tuple[float, Array]:
    """The rate, in 1/s, at which reaction expands the gas; and that of the mass fractions."""
    rates = gas.net_production_rates / gas.density
    effect = gas.mean_molecular_weight - gas.partial_molar_enthalpies / (gas.cp_mass * gas.T)
    return float(effect @ rates), np.array(rates * gas.molecular_weights)


def reaction_zone(
    gas: ct.Solution, fresh: State, speed: float, shocked: State, length: float
) -> tuple[Array, Array]:
    """Distances behind the shock, and at each the density followed by the mass fractions."""

    def slope(distance: float, unknowns: Array) -> Array:
        relative = set_on_rayleigh_line(gas, fresh, speed, unknowns[0], unknowns[1:])
        expansion, rates = thermicity(gas)
        subsonic = 1 - (relative / gas.sound_speed) ** 2
        if subsonic < 1e-4:
            raise ProfileError(
                f"the flow turns sonic {distance:.4g} m behind the shock, so the steady wave is "
                "faster; give a higher --overdrive, such as 1.01, or a shorter --length"
            )
        return np.append(-unknowns[0] * expansion / subsonic, rates) / relative

    start = np.append(shocked.density, shocked.mass_fractions)
    path = solve_ivp(
        slope, (0, length), start, method="LSODA", rtol=1e-9, atol=1e-16, max_step=length / 200
    )
    if not path.success:
        raise ProfileError(f"the reaction zone could not be integrated: {path.message}")
    # The first steps are so short that their positions would print alike.
    keep = (path.t == 0) | (path.t > 1e-7 * length)
    return path.t[keep], path.y.T[keep]


def peak_position(x: Array, y: Array) -> float:
    """The top of the parabola through the highest point and its neighbours."""
    top = int(np.argmax(y))
    if top == len(x) - 1:
        raise ProfileError("the heat release has not peaked yet; give a greater --length")
    if top == 0:
        return float(x[0])
    curvature, slope, _ = np.polyfit(x[top - 1 : top + 2] - x[top], y[top - 1 : top + 2], 2)
    return float(x[top] - slope / (2 * curvature))


def detonation(
    gas: ct.Solution, length: float, front: float, ahead: float, overdrive: float = 1
) -> Wave:
    """A wave that runs toward +x into the gas, which is at rest, with its shock at x = `front`.

    The profile reaches `length` behind the shock and `ahead` before it. The speed is `overdrive`
    times the Chapman-Jouguet speed.
    """
    fresh = State.of(gas)
    cj_speed, burnt = chapman_jouguet(gas, fresh)
    speed = overdrive * cj_speed
    shocked = von_neumann(gas, fresh, speed)
    distances, unknowns = reaction_zone(gas, fresh, speed, shocked, length)

    rows, expansions = [], []
    for distance, (density, *fractions) in zip(distances, unknowns, strict=True):
        relative = set_on_rayleigh_line(gas, fresh, speed, density, np.array(fractions))
        rows.append([front - distance, gas.T, gas.P, speed - relative, *fractions])
        expansions.append(thermicity(gas)[0])
    still = [fresh.temperature, fresh.pressure, 0, *fresh.mass_fractions]
    table = np.array([*reversed(rows), [front, *still], [front + ahead, *still]])
    summary = {
        "speed": speed,
        "cj_speed": cj_speed,
        "cj_pressure": burnt.pressure,
        "cj_temperature": burnt.temperature,
        "von_neumann_pressure": shocked.pressure,
        "von_neumann_temperature": shocked.temperature,
        "von_neumann_velocity": rows[0][3],
        "induction_length": peak_position(distances, np.array(expansions)),
        "front": front,
    }
    x, temperature, pressure, velocity = table[:, :4].T
    return Wave(x, temperature, pressure, velocity, table[:, 4:], gas.species_names, summary)
