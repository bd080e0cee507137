"""`starflame mech` against Cantera."""

import csv
import json
import re
from pathlib import Path

import cantera as ct
import numpy as np
import pytest
from cantera import ck2yaml

from support import ROOT, shared_data, starflame

pytestmark = pytest.mark.brief

FIXTURES = ROOT / "tests" / "mechanisms"
CANTERA_DATA = Path(ct.__file__).parent / "data"
slow = pytest.mark.slow
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # Cantera's, of published files


def arguments(mechanism, thermo=None, transport=None):
    options = {"--thermo": thermo, "--transport": transport}
    return [mechanism, *(word for pair in options.items() if pair[1] for word in pair)]


def properties(words, temperature, pressure, fractions=None, **options):
    state = ["--T", temperature, "--p", pressure]
    if fractions:
        state += ["--X", ",".join(f"{name}:{x:.17g}" for name, x in fractions.items())]
    return json.loads(starflame("mech", *words, *state, "--json", **options).stdout)


# What Chemkin reads and Cantera's converter does not, spelt out for the latter.
RESPELT = {
    rb"TRANS ALL": b"TRANSPORT",
    rb"778\.0&": b"778&",
    rb"0\+100/": b"0E+100/",
    rb"E\+ 0": b"E+00",
    rb"(?s)\nEND\s+H HE .*": b"\n",
}


def converted(folder, *originals):
    """Cantera's reading of a Chemkin mechanism, thermo and transport file."""
    files = [None] * 3
    for i, path in enumerate(originals):
        if path:
            text = path.read_bytes()
            for pattern, replacement in RESPELT.items():
                text = re.sub(pattern, replacement, text)
            files[i] = str(folder / f"respelt-{i}")
            Path(files[i]).write_bytes(text)
    output = str(folder / "converted.yaml")
    ck2yaml.convert(*files, out_name=output, quiet=True, permissive=True)
    return ct.Solution(output)


def assert_rates_agree(rates, gas):
    """To 1e-6 of the gross rate."""
    if gas.n_reactions == 0:
        assert not np.any(rates)
        return
    made, used = gas.product_stoich_coeffs, gas.reactant_stoich_coeffs
    gross = abs(gas.forward_rates_of_progress) + abs(gas.reverse_rates_of_progress)
    # Cantera adds and then subtracts a species that stands on both sides.
    allowed = (1e-6 * abs(made - used) + 1e-14 * used) @ gross
    assert np.all(abs(rates - gas.net_production_rates) <= allowed + 1e-200)


def assert_transport_agrees(ours, gas, conductivity_tolerance):
    assert ours["viscosity"] == pytest.approx(gas.viscosity, rel=5e-3)
    assert ours["thermal_conductivity"] == pytest.approx(
        gas.thermal_conductivity, rel=conductivity_tolerance
    )
    assert ours["mix_diff_coeffs"][: gas.n_species] == pytest.approx(gas.mix_diff_coeffs, rel=5e-3)


def assert_agrees(words, gas, states=5, **options):
    random = np.random.default_rng(3)
    low, high = max(gas.min_temp, 300) + 1, min(gas.max_temp, 3500) - 1
    pressures = random.permutation(np.geomspace(2e3, 8e6, states))
    for temperature, pressure in zip(np.linspace(low, high, states), pressures, strict=True):
        fractions = dict(
            zip(gas.species_names, 10 ** random.uniform(-5, 0, gas.n_species), strict=True)
        )
        gas.TPX = temperature, pressure, fractions
        ours = properties(words, temperature, pressure, fractions, **options)
        # The bundled mechanism has He after the published species.
        names = [name.upper() for name in ours["species"][: gas.n_species]]
        assert names == [name.upper() for name in gas.species_names]
        assert ours["density"] == pytest.approx(gas.density, rel=1e-12)
        assert ours["cp_mass"] == pytest.approx(gas.cp_mass, rel=1e-9)
        assert_rates_agree(np.array(ours["net_production_rates"][: gas.n_species]), gas)
        if gas.transport_model == "mixture-averaged":
            assert_transport_agrees(ours, gas, 2e-2)


def test_the_bundled_mechanism_is_valid_for_cantera():
    assert_agrees(["h2-oconaire"], ct.Solution(ROOT / "mechanisms" / "h2-oconaire.yaml"))


def test_the_bundled_mechanism_is_the_published_one(tmp_path):
    folder = shared_data("mechanisms", "oconaire-2004-h2")
    files = [folder / f"h2_{name}.txt" for name in ("v1b_mech", "v1a_therm", "v1a_tran")]
    assert_agrees(["h2-oconaire"], converted(tmp_path, *files), states=12)


def test_every_chemkin_form(tmp_path):
    path = FIXTURES / "every-form.inp"
    gas = converted(tmp_path, path)
    gas.transport_model = "none"  # its fits from 200 to 6000 K are too coarse; see the next test
    assert_agrees([path], gas, states=12)


def refitted(originals, temperature):
    """The gas with a narrow range of temperature, where Cantera's transport fits are exact."""
    species = [ct.Species.from_dict(one.input_data) for one in originals]
    for one in species:
        cp = one.thermo.cp(np.clip(temperature, one.thermo.min_temp, one.thermo.max_temp))
        one.thermo = ct.ConstantCp(0.97 * temperature, 1.03 * temperature, 1e5, [300, 0, 0, cp])
    return ct.Solution(thermo="ideal-gas", species=species, transport_model="mixture-averaged")


def test_transport_follows_kinetic_theory_over_the_whole_fitted_range(tmp_path):
    """From helium to three polar species."""
    made_up = converted(tmp_path, FIXTURES / "every-form.inp").species()[:-1]
    species = made_up + ct.Solution(ROOT / "mechanisms" / "h2-oconaire.yaml").species()
    path = tmp_path / "mixed.yaml"
    ct.Solution(thermo="ideal-gas", species=species, name="mixed").write_yaml(path)
    for temperature in np.geomspace(100, 10000, 15):
        gas = refitted(species, temperature)
        gas.TPX = temperature, 1e5, np.ones(gas.n_species)
        assert_transport_agrees(properties([path], temperature, 1e5), gas, 5e-3)


@pytest.mark.parametrize("phase", ["whole", "part"])
def test_every_yaml_feature(phase):
    path = FIXTURES / "every-feature.yaml"
    assert_agrees([path, "--phase", phase], ct.Solution(path, phase))


@pytest.mark.parametrize(
    "name",
    [
        "h2o2.yaml",
        "airNASA9.yaml",
        "gri30.yaml",
        *(
            pytest.param(name, marks=slow)
            for name in (
                "air.yaml",
                "ohn.yaml",
                "gri30_ion.yaml",
                "ptcombust.yaml",
                "example_data/ammonia-CO-H2-Alzueta-2023.yaml",
            )
        ),
    ],
)
def test_canteras_own_files_are_found_along_cantera_data(name):
    environment = {"CANTERA_DATA": f"/nowhere:{CANTERA_DATA}"}
    assert_agrees([name], ct.Solution(CANTERA_DATA / name), env=environment)


def test_species_and_reactions_come_from_other_files(tmp_path):
    path = tmp_path / "borrowed.yaml"
    path.write_text(f"""
phases:
- name: gas
  thermo: ideal-gas
  species: [{{{CANTERA_DATA}/gri30.yaml/species: [H2, H, AR]}}, {{nasa_gas.yaml/species: [He]}}]
  kinetics: gas
  skip-undeclared-third-bodies: true
  reactions: [{{gri30.yaml/reactions: declared-species}}]
""")
    assert_agrees([path], ct.Solution(path), env={"CANTERA_DATA": CANTERA_DATA})


def test_a_lone_species_has_its_self_diffusion_coefficient(tmp_path):
    gas = ct.Solution(
        thermo="ideal-gas",
        species=[ct.Solution("h2o2.yaml").species("H2O")],
        transport_model="mixture-averaged",
        name="steam",
    )
    gas.write_yaml(tmp_path / "steam.yaml")
    assert_agrees([tmp_path / "steam.yaml"], gas)


def test_equal_fractions_are_the_default_and_the_table_has_the_same_figures():
    gas = ct.Solution(ROOT / "mechanisms" / "h2-oconaire.yaml")
    gas.TPX = 900, 2e5, np.ones(gas.n_species)
    ours = properties(["h2-oconaire"], 900, 2e5)
    assert_rates_agree(np.array(ours["net_production_rates"]), gas)
    assert ours["enthalpy_mass"] == pytest.approx(gas.enthalpy_mass, rel=1e-9)
    assert ours["sound_speed"] == pytest.approx(gas.sound_speed, rel=1e-9)
    table = starflame("mech", "h2-oconaire", "--T", 900, "--p", 2e5).stdout
    row = next(line.split() for line in table.splitlines() if line.startswith("OH "))
    assert float(row[2]) == pytest.approx(gas["OH"].net_production_rates[0], rel=1e-5)


def test_a_fractional_order_at_zero_concentration_gives_finite_rates():
    ours = properties([FIXTURES / "every-feature.yaml"], 900, 1e5, {"ONNO": 1})
    assert np.all(np.isfinite(ours["net_production_rates"]))


def with_reactions(path, reactions):
    head = (FIXTURES / "every-form.inp").read_text().split("REACTIONS")[0]
    path.write_text(f"{head}REACTIONS\n{reactions}\nEND\n")
    return path


def test_extreme_rate_parameters(tmp_path):
    """The last sum turns negative near 12,000 K."""
    reactions = """
2A(+M)=A2(+M) 4e12 0 0
 LOW/5e20 -1 900/ TROE/0.6 0 2500/
2A(+M)=1,2-A2(+M) 4e12 0 0
 LOW/5e20 -1 900/ TROE/0.6 120 0 0/
A+A2=A3 1 0 0
 PLOG/0.1 1.1e122 -30.5 90000/ PLOG/10 3e12 0 9000/
A=A(S) 1 0 0
 PLOG/1 1e9 0 9000/ PLOG/1 -5e-8 4 9000/ PLOG/10 1e9 0 9000/
"""
    path = with_reactions(tmp_path / "extreme.inp", reactions.replace("/ ", "/\n "))
    assert_agrees([path], converted(tmp_path, path))


CHEBYSHEV = "A2(+M)=1,2-A2(+M) 1 0 0\nCHEB/2 2 5 0.4 1.1 0.1/"
TABLE = "A2=1,2-A2 1 0 0\nPLOG/0.1 {0}1e9 0 9000/\nPLOG/10 {0}7e9 0.2 9000/"


@pytest.mark.parametrize(
    ("ours", "theirs", "sign"),
    [
        (CHEBYSHEV, CHEBYSHEV + "\nTCHEB/300 2500/ PCHEB/0.001 100/", 1),
        (TABLE.format("-"), TABLE.format(""), -1),
        (
            "A+A2=A3 1e9 0 0\nREV/1e6 0 900/ FORD/A 0.5/ RORD/A3 1.5/",
            "A+A2=>A3 1e9 0 0\nFORD/A 0.5/\nA3=>A+A2 1e6 0 900\nFORD/A3 1.5/",
            1,
        ),
    ],
    ids=["default ranges", "negative PLOG", "RORD"],
)
def test_chemkin_forms_that_cantera_needs_spelt_out(ours, theirs, sign, tmp_path):
    gas = converted(tmp_path, with_reactions(tmp_path / "theirs.inp", theirs))
    gas.TPX = 1200, 2e5, np.ones(gas.n_species)
    found = properties([with_reactions(tmp_path / "ours.inp", ours)], 1200, 2e5)
    assert_rates_agree(sign * np.array(found["net_production_rates"]), gas)


OVERLAPPING = """
overlapping:
- {equation: 2 NO + X <=> N2O2 + X, rate-constant: [4.0e+15, 0, 0]}
- equation: 2 NO (+ N2O2) <=> ONNO (+ N2O2)
  type: falloff
  low-P-rate-constant: [3.0e+15, 0, 0]
  high-P-rate-constant: [2.0e+12, 0, 0]
  Tsang: {A: 0.8, B: 0}
- equation: 2 NO (+ M) <=> ONNO (+ M)
  type: falloff
  low-P-rate-constant: [1.0e+15, 0, 0]
  high-P-rate-constant: [5.0e+12, 0, 0]
- equation: ONNO => 2 NO
  type: Chebyshev
  temperature-range: [200, 6000]
  pressure-range: [0.01, 100]
  data: [[8]]
"""


def with_phase_fields(path, *fields):
    text = (FIXTURES / "every-feature.yaml").read_text() + OVERLAPPING
    path.write_text(text.replace("slow]", "\n  ".join(["slow, overlapping]", *fields])))
    return path


def test_a_named_collider_beside_m_adds_to_it(tmp_path):
    multipliers = "rate-multipliers: {default: 1.5, 1: 3, 4: 0}"
    path = with_phase_fields(tmp_path / "overlap.yaml", multipliers)
    assert_agrees([path], ct.Solution(path), states=3)


def test_a_phase_can_take_a_named_collider_out_of_m(tmp_path):
    """Cantera 3.2 reports the changed efficiencies, but uses them only if they are written out."""
    rule = "explicit-third-body-duplicates: modify-efficiency"
    path = with_phase_fields(tmp_path / "overlap.yaml", rule)
    text = path.read_text().replace("X: 3}", "X: 0}")
    text = text.replace(
        "type: falloff\n  low-P-rate-constant: {",
        "efficiencies: {N2O2: 0}\n  type: falloff\n  low-P-rate-constant: {",
    )
    assert_agrees([path], ct.Solution(yaml=text), states=3)


def test_a_phase_can_refuse_a_named_collider_beside_m(tmp_path):
    path = with_phase_fields(tmp_path / "overlap.yaml", "explicit-third-body-duplicates: error")
    assert "'2 NO + X <=> N2O2 + X' duplicates" in starflame("mech", path, status=2).stderr


def test_reference_pressure(tmp_path):
    path = tmp_path / "bar.yaml"
    text = (FIXTURES / "every-feature.yaml").read_text()
    text = text.replace("{model:", "{reference-pressure: 1, model:")
    path.write_text(text.replace("    model:", "    reference-pressure: 1\n    model:"))
    assert_agrees([path], ct.Solution(path))


def test_names_stay_plain_text(tmp_path):
    names = ['a"b\\c', "*/ #error %s", "é"]
    entry = {"composition": {"Ar": 1}, "thermo": {"model": "constant-cp", "cp0": 2e4}}
    path = tmp_path / "names.yaml"
    path.write_text(json.dumps({"species": [{"name": name} | entry for name in names]}))
    assert properties([path], 300, 1e5)["species"] == names


PUBLISHED = [
    "li-2004-h2 mechanism.inp therm.dat tran.dat",
    "jl4-global-ford mechanism.inp therm.dat tran.dat",
    "rmg-various-kinetics chem_annotated.inp - tran.dat",
    *(
        pytest.param(row, marks=slow)
        for row in [
            "oconaire-2004-h2 h2_v1b_mech.txt h2_v1a_therm.txt h2_v1a_tran.txt",
            "gri30 grimech30.dat thermo30.dat transport.dat",
            "drm19 mechanism.inp therm.dat tran.dat",
            "usc-mech-ii USC_Mech_ver_II.txt thermdat.txt trandat.txt",
            "aramco-1.3 AramcoMech_1.3_C4_chem.dat AramcoMech_1.3_therm.dat "
            "AramcoMech_1.3_tran.dat",
            "heptane-seiser-159 heptanesymp159_mec.txt heptanesymp_therm.txt",
        ]
    ),
]


def paths(folder, names):
    return [None if name == "-" else folder / name for name in names]


@pytest.mark.parametrize("row", PUBLISHED, ids=lambda row: row.split()[0])
def test_published_chemkin_files(row, tmp_path):
    folder, *names = row.split()
    files = paths(shared_data("mechanisms", folder), names)
    assert_agrees(arguments(*files), converted(tmp_path, *files))


@slow
def test_published_yaml_files():
    found = sorted(shared_data("mechanisms").glob("*/*.yaml")) + sorted(
        shared_data("chemkin-quirks").glob("*.yaml")
    )
    assert found
    for path in found:
        phase = "nDodecane_IG" if "Reitz" in path.name else ""
        assert_agrees([path, *(["--phase", phase] if phase else [])], ct.Solution(path, phase))


def index_rows(name):
    index = ROOT.parent / "shared" / "data" / name / "INDEX.tsv"
    if not index.exists():
        return [["absent"]]
    with index.open(encoding="utf-8") as file:
        return [row[:3] for row in csv.reader(file, delimiter="\t")][1:]


@pytest.mark.parametrize("names", index_rows("chemkin-quirks"), ids=lambda names: names[0])
def test_chemkin_quirks(names, tmp_path):
    files = paths(shared_data("chemkin-quirks"), names)
    assert_agrees(arguments(*files), converted(tmp_path, *files), states=3)


# The line, and words of the cause.
REFUSED = {
    "h2o2_missingThermo.inp": (5, "'H2' has no thermodynamic data"),
    "bad-photo-reaction.inp": (8, "photon"),
    "unrecognized-section.inp": (8, "SPAM"),
    "falloff-error.inp": (9, "no LOW"),
    "invalid-equation.inp": (13, "no equation"),
    "mismatched-third-body.inp": (10, "third bodies"),
    "unparsable-reaction.inp": (9, "no equation"),
    "reaction-no-reactants.inp": (9, "lacks reactants"),
    "undefined-species.inp": (9, "'XYZ'"),
    "bad-chebyshev-params.inp": (31, "16 Chebyshev coefficients"),
    "bad-reaction-params.inp": (8, "PLOG and CHEB"),
    "undeclared-duplicate-reactions.inp": (14, "duplicates"),
    "undeclared-duplicate-reactions2.inp": (14, "duplicates"),
    "big_element_num_err.inp": (19, "composition of 'BIN7AJ'"),
    "bad-nasa7-composition.dat": (8, "composition of 'R1A'"),
    "bad-nasa7-Trange.dat": (8, "one temperature range"),
    "bad-nasa7-formatting.dat": (17, "'H2' is numbered 2"),
    "bad-nasa9-Trange.dat": (3, "do not meet"),
    "bad-nasa9-coeffs.dat": (20, "'ALCL3' needs a number"),
    "h2o2-missing-species-tran.dat": (None, "no transport data for species 'H2O2'"),
    "h2o2-extra-column-entries-tran.dat": (4, "more than six"),
    "h2o2-bad-geometry-tran.dat": (6, "geometry flag"),
    "h2o2-character-geometry-tran.dat": (6, "geometry flag"),
    "h2o2-float-arithmetic-error-geometry-tran.dat": (3, "geometry flag"),
}


@pytest.mark.parametrize("names", index_rows("chemkin-invalid"), ids="+".join)
def test_invalid_chemkin_files_are_refused_or_read_correctly(names, tmp_path):
    files = paths(shared_data("chemkin-invalid"), names)
    words = arguments(*files) if files[0] else [files[1]]
    culprit = files[2] or words[0]
    if culprit.name in REFUSED:
        line, cause = REFUSED[culprit.name]
        message = starflame("mech", *words, "--T", 900, "--p", 1e5, status=2).stderr
        assert f"{culprit}:{line or ''}" in message
        assert cause in message
        return
    if not files[0]:
        files[0] = tmp_path / "species.inp"
        files[0].write_text("ELEM C H O END\nSPEC H2 C10H20QJDQB H2O END\n")
    assert_agrees(words, converted(tmp_path, *files), states=2)
