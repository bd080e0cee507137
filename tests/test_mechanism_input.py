"""Untidy mechanisms give the results of tidy ones, and wrong ones an error with file and line."""

import re

import pytest

from support import ROOT, starflame

pytestmark = pytest.mark.brief

TEXTS = {
    "inp": (ROOT / "tests" / "mechanisms" / "every-form.inp").read_text(),
    "yaml": (ROOT / "tests" / "mechanisms" / "every-feature.yaml").read_text(),
}


def run(folder, kind, content, *options, status=0):
    path = folder / f"mécanisme un.{kind}"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return starflame("mech", path, "--T", 1400, "--p", 3e5, "--json", *options, status=status)


def changed(kind, old, new):
    assert old in TEXTS[kind]
    return TEXTS[kind].replace(old, new, 1)


@pytest.mark.parametrize("kind", TEXTS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["  \r\n", "\r"])
def test_encodings(kind, encoding, newline, tmp_path):
    text = ("! Ó Conaire\n" if kind == "inp" else "# Ó Conaire\n") + TEXTS[kind]
    saved = text.replace("\n", newline).encode(encoding)
    assert run(tmp_path, kind, saved).stdout == run(tmp_path, kind, TEXTS[kind]).stdout


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("2.0E11  0.5  3000.0", "\t2.0D+11\t.5\t3.0E 03"),
        ("2.0E11  0.5", "&\n 2.0E11 0.5"),
        ("2A+M=A2+M", "a + 1.0 a + m <=> a2 + m"),
        ("TROE/ 0.4 300.0 1800.0 /", "troe / 0.4, 300.0, 1800.0, 0.0 /"),
        ("  DUPLICATE\n", "dup\n"),
        ("A2/2.5/ INERT/0.0/", "A2 / 2.5 /\nINERT/0"),
        ("UNITS/ KCAL /", "UNITS/KCAL/MOLE/"),
        ("REACTIONS", "reac cal/mole moles"),
        ("INERT\nEND", "INERT A2"),
        ("END\nREACTIONS", "REACTIONS"),
        ("E+00", "E 00"),
        ("E-04", "d-04"),
        ("A2                      C", "A2                Ó     C"),
        ("6000.0  1000.0", "6000.0        "),
        ("THERMO\n   300.000  1000.000  5000.000", "THERMO ALL"),
        ("END\nREACTIONS", "BROKEN entry of no use\n 1.00000000E+00 x\nEND\nREACTIONS"),
    ],
)
def test_untidy_chemkin(old, new, tmp_path):
    tidy = run(tmp_path, "inp", TEXTS["inp"]).stdout
    assert run(tmp_path, "inp", changed("inp", old, new)).stdout == tidy


@pytest.mark.parametrize(
    ("old", "new", "warnings"),
    [
        ("thermo: ideal-gas", "thermo: IdealGas", 0),
        ("kinetics: gas", "kinetics: Gas\n  transport: ''", 0),
        ("\ntracers:", "- {name: NO, composition: {N: 2}}\n\ntracers:", 1),
    ],
)
def test_untidy_yaml(old, new, warnings, tmp_path):
    done = run(tmp_path, "yaml", changed("yaml", old, new))
    assert done.stdout == run(tmp_path, "yaml", TEXTS["yaml"]).stdout
    assert done.stderr.count("warning") == warnings


def test_a_plog_that_changes_sign_is_added_to_its_duplicate(tmp_path):
    second = "  PLOG/ 1.0 -1.0E8  0.1 23000.0 /\n"
    last = "  PLOG/ 20.0 9.0E9  0.2 22000.0 /\n"
    terms = "  PLOG/ 0.1 2.0E7 0 19000 /\n" + second + "  PLOG/ 20.0 3.0E8 0 21000 /\n"
    whole = changed("inp", second, terms)
    split = changed("inp", second + last, f"{last}DUP\nA2=1,2-A2 1 0 0\n{terms}DUP\n")
    done = run(tmp_path, "inp", split)
    assert done.stdout == run(tmp_path, "inp", whole).stdout
    assert "added to its duplicates" in done.stderr
    elsewhere = split.replace("20.0 3.0E8", "30.0 3.0E8")
    assert "is negative at 101325 Pa" in run(tmp_path, "inp", elsewhere, status=2).stderr


def test_separate_files_and_repeated_entries(tmp_path):
    head, thermo, reactions, transport = re.split(
        "(?m)^(?=THERMO|REACTIONS|TRANSPORT)", TEXTS["inp"]
    )
    entries = thermo.split("\n", 2)[2].removesuffix("END\n")
    (tmp_path / "thermo").write_text(thermo.replace("END", entries.replace("E+00", "E+01")))
    (tmp_path / "transport").write_text(transport.removeprefix("TRANSPORT"))
    options = ["--thermo", tmp_path / "thermo", "--transport", tmp_path / "transport"]
    done = run(tmp_path, "inp", head + reactions, *options)
    assert done.stdout == run(tmp_path, "inp", TEXTS["inp"]).stdout
    assert done.stderr.count("warning") == 1


@pytest.mark.parametrize(
    ("kind", "old", "new", "cause"),
    [
        ("inp", "2A+M=A2+M", "2A+M=A3+M", "unbalanced: C is 2 on the left, 3 on the right"),
        ("inp", "2A+M=A2+M", "2A+M=A2", "third bodies"),
        ("inp", "A(S)+INERT=", "A(S)+INERRT=", "did you mean 'INERT'"),
        ("inp", "A2/2.5/", "B2/2.5/", "unknown species 'B2'"),
        ("inp", "A2/2.5/", "A2/2,5/", "takes 1 number"),
        ("inp", "3.0E16 -0.5     0.0", "3.0E16 -0.5", "three numbers"),
        ("inp", "TROE/ 0.4 300.0 1800.0", "TROE/ 0,4 300.0 1800.0", "takes 3 to 4 numbers"),
        ("inp", "REV/ 2.0E11 0.1 4000.0", "LT/ 1 2", "Landau-Teller"),
        ("inp", "=>4A(S)", "=4A(S)", "custom orders"),
        ("inp", "REACTIONS", "REACTIONS BTU", "unknown unit 'BTU'"),
        ("inp", "SPECIES", "SITE/PT/", "surface chemistry"),
        ("inp", "X/40.0/", "X", "atomic weight"),
        ("inp", "140.0  3.70", "140.0  0.00", "diameter"),
        ("inp", "4.00000000E+00", "4.0000000OE+00", "needs a number in columns"),
        ("yaml", "ONNO + N2O2 => 4 NO", "ONNO + N2O2 => 3 NO", "unbalanced"),
        ("yaml", "ONNO + N2O2 => 4 NO", "ONNO + N2O2 => 4 N0", "unknown species 'N0'"),
        ("yaml", "ONNO + N2O2 => 4 NO", "ONNO + N2O2 -> 4 NO", "unexpected '->'"),
        ("yaml", "model: NASA9", "model: Shomate", "'Shomate'"),
        ("yaml", "kinetics: gas", "kinetics: surface", "'surface'"),
        ("yaml", "m^6/kmol^2/s", "m^3/kmol/s", "wrong dimensions"),
        ("yaml", "0.1 atm", "0.1 psi", "unknown unit 'psi'"),
        ("yaml", "[reactions, slow]", "[reactions, fast]", "no section 'fast'"),
        ("yaml", "{tracers: [X]}", "{other.yaml/species: [X]}", "other.yaml"),
        ("yaml", "{Nx: 2}", "{C: 2}", "not declared"),
        ("yaml", "[[8, 5.0e-04, 0,", "[[8, 5.0e-04,", "7 coefficients"),
        ("yaml", "efficiencies: {X: 1.5}", "default-efficiency: 2", "no third body M"),
        (
            "yaml",
            "  kinetics: gas",
            "  rate-multipliers: {5: 2}\n  kinetics: gas",
            "of the 5 reactions",
        ),
        ("yaml", "  kinetics: gas", "  rate-multipliers: {0: -2}\n  kinetics: gas", "negative"),
        (
            "yaml",
            "  kinetics: gas",
            "  explicit-third-body-duplicates: add\n  kinetics: gas",
            "'add'",
        ),
        ("inp", "REACTIONS", "REACTIONS \x1b[2J", "unknown unit '?[2J'"),
        ("yaml", "Tsang: {A: 0.9, B:", "Tsang: {A: 0.9, C:", "unknown key 'C'"),
    ],
)
def test_mistakes_name_their_line_and_cause(kind, old, new, cause, tmp_path):
    line = TEXTS[kind][: TEXTS[kind].index(old)].count("\n") + 1
    done = run(tmp_path, kind, changed(kind, old, new), status=2)
    assert f"mécanisme un.{kind}:{line}: " in done.stderr
    assert cause in done.stderr
    assert not done.stdout


@pytest.mark.parametrize(
    ("old", "new", "name"),
    [
        ("thermo: ideal-gas", "thermo: Peng-Robinson", "Peng-Robinson"),
        ("type: falloff", "type: Blowers-Masel", "Blowers-Masel"),
        ("type: falloff", "type: linear-Burke", "linear-Burke"),
    ],
)
def test_other_models_are_refused_by_name(old, new, name, tmp_path):
    message = run(tmp_path, "yaml", changed("yaml", old, new), status=2).stderr
    assert re.search(rf"yaml:\d+: .*'{name}'.* not supported", message)


def test_a_plog_that_changes_sign_with_pressure_is_refused(tmp_path):
    text = changed("inp", "PLOG/ 0.1  1.0E9", "PLOG/ 0.1 -1.0E9")
    assert "is negative at 10132.5 Pa" in run(tmp_path, "inp", text, status=2).stderr


def test_limits(tmp_path):
    many = " ".join(f"S{k}" for k in range(100000))
    text = changed("inp", "1,2-A2 INERT", many)
    assert "limit of 2000 species" in run(tmp_path, "inp", text, status=2).stderr
    text = changed("inp", "REACTIONS\n", "REACTIONS\n" + "A=A(S) 1 0 0\nDUP\n" * 20001)
    assert "limit of 20000 reactions" in run(tmp_path, "inp", text, status=2).stderr


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["h2-oconnaire"], "bundled mechanisms: h2-oconaire"),
        (["h2-oconaire", "--phase", "air"], "choose an ideal-gas phase: gas"),
        (["h2-oconaire", "--thermo", "therm.dat"], "are for Chemkin"),
        (["h2-oconaire", "--X", "H2:1,02:1"], "unknown species '02'"),
    ],
)
def test_wrong_options(words, cause):
    assert cause in starflame("mech", *words, "--T", 300, "--p", 1e5, status=2).stderr
