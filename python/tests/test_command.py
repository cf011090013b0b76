"""The package does what the command does."""

import ast
import inspect
import io
import json
import re
import subprocess
import sys
import urllib.request
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from support import command, solved, write_street

import pmedian
from pmedian import _native

CASES = [
    {"p": 5},
    {"p": 7, "fixed": "depots.csv", "units": "mi", "within": [25, 50.5]},
    {"p": 4, "candidates": "plots.csv", "detour": 1.3, "rate": 0.5, "round_down": True},
    {"candidates": "plots.csv", "opening_cost": "Rent", "capacity": "Capacity", "split": True},
    {"p": 6, "candidates": "plots.csv", "max_distance": 200, "service_level": 80},
    {"p": 4, "baseline": "depots.csv", "no_proof": True, "seed": 3, "threads": 1, "scalar": True},
    {"p": 3, "method": "altern", "start": "depots.csv"},
    {"p": 3, "method": "gsrs", "strata": "8x8", "samples": 5, "own_weights": True},
    {"mean_distance": 150},
    {"p": 2, "where": "Demand!=18", "lon": "Longitude", "lat": 3, "weight": "Demand"},
    {"p": 3, "candidates_where": "Demand=18", "site_name": "Name"},
]


def as_flags(keywords):
    def flag(name, value):
        value = ",".join(map(str, value)) if isinstance(value, list) else value
        name = "-p" if name == "p" else "--" + name.replace("_", "-")
        return name if value is True else f"{name} {value}"

    return " ".join(flag(*pair) for pair in keywords.items())


def read(value):
    is_file = str(value).endswith(".csv")
    return pd.read_csv(value) if is_file else value


@pytest.mark.parametrize("keywords", CASES, ids=as_flags)
def test_paths_and_frames_give_every_digit_of_the_commands_json(keywords, customers):
    expected = solved(f"customers.csv {as_flags(keywords)}")
    assert pmedian.solve("customers.csv", **keywords).to_dict() == expected
    frames = {name: read(value) for name, value in keywords.items()}
    assert pmedian.solve(customers, **frames).to_dict() == expected


@pytest.mark.parametrize("name", ["solve", "verify", "sample", "generate"])
def test_every_flag_is_a_keyword(name):
    listed = re.findall(
        r"^ +(?:-\w, )?--?([a-z][a-z-]*)", command(f"{name} --help").stdout, re.MULTILINE
    )
    flags = {flag.replace("-", "_") for flag in listed} - {"help"}
    keywords = set(inspect.signature(getattr(pmedian, name)).parameters)
    extras = {"demand", "progress", "scenarios"} | ({"certificate"} if name == "verify" else set())
    assert flags == keywords - extras


def test_the_stub_has_the_extensions_calls():
    def stated(body):
        for node in body:
            if isinstance(node, ast.FunctionDef) and node.name != "__new__":
                yield node.name, [own.arg for own in node.args.args]
            elif isinstance(node, ast.ClassDef):
                yield node.name, dict(stated(node.body))

    def built(owner):
        for name, own in vars(owner).items():
            if callable(own) and not name.startswith("_"):
                is_class = isinstance(own, type)
                yield name, dict(built(own)) if is_class else [*inspect.signature(own).parameters]

    stub = Path(_native.__file__).with_name("_native.pyi")
    assert dict(stated(ast.parse(stub.read_text()).body)) == dict(built(_native))
    assert stub.with_name("py.typed").exists()


def test_a_range_has_a_plan_for_each_p(customers):
    plans, expected = pmedian.solve(customers, range(2, 5)), solved("customers.csv -p 2..4")
    assert [plan.to_dict() for plan in plans.values()] == expected
    assert plans.curve["cost"].to_dict() == {own["p"]: own["cost"] for own in expected}
    assert plans[3].assignments["facility"].max() == 3
    assert str(plans) == command("solve customers.csv -p 2..4").stdout
    assert str(plans[3]) == command("solve customers.csv -p 3").stdout
    assert list(pmedian.solve(customers, [2, 3])) == [2, 3]
    assert json.loads(str(pmedian.solve(customers, range(2, 5), json=True))) == expected


@pytest.mark.parametrize("kind", ["csv", "geojson", "json"])
def test_files_are_the_commands(kind, customers):
    assert command(f"solve customers.csv -p 3 --out a.{kind} --facilities a.txt").returncode == 0
    pmedian.solve(customers, 3).save(f"b.{kind}", facilities="b.txt")
    pmedian.solve("customers.csv", 3, out=[Path(f"c.{kind}")], facilities="c.txt")
    for ending in (kind, "txt"):
        assert len({Path(f"{name}.{ending}").read_bytes() for name in "abc"}) == 1


def test_a_workbook_and_a_page_are_saved(customers):
    tiles = {"tiles": "https://tiles.example/{z}/{x}/{y}.png", "tiles_credit": "Our tiles"}
    plan = pmedian.solve(customers, 3, **tiles)
    plan.save("plan.xlsx", "plan.html", "plan.svg")
    rows = pd.read_excel("plan.xlsx", "Rows")
    assert rows["Name"].equals(customers["Name"])
    assert rows["facility"].equals(plan.assignments["facility"])
    assert Path("plan.html").read_bytes().decode() == plan.to_html()
    assert "Our tiles" in plan.to_html()
    assert Path("plan.svg").read_bytes().decode() == plan._repr_svg_()


def test_an_input_is_never_replaced(folder, monkeypatch):
    plan = pmedian.solve("customers.csv", 2)
    monkeypatch.chdir(folder.parent)
    with pytest.raises(ValueError, match="input"):
        plan.save(folder / "customers.csv")


def test_the_notebooks_page_is_escaped_into_a_frame(customers):
    customers.loc[0, "Name"] = '"></iframe><script>alert(1)</script>'
    shown = pmedian.solve(customers, 2)._repr_html_()
    assert re.findall(r"<[/\w]+", shown) == ["<div", "<iframe", "</iframe", "</div"]


def test_weights_are_summed_from_another_frame(customers):
    lines = pd.DataFrame({"Client": [*customers["Name"]] * 2, "Pallets": range(1200)})
    lines.to_csv("lines.csv", index=False)
    expected = solved("customers.csv -p 2 --weights lines.csv --key Name,Client --weight Pallets")
    plan = pmedian.solve(customers, 2, weights=lines, key=("Name", "Client"), weight="Pallets")
    assert plan.to_dict() == expected


def test_roads():
    write_street("street.osm.pbf", 11)
    shops = pd.DataFrame({"lon": [10, 10.02, 10.1], "lat": 0.0, "weight": [1, 3, 1]})
    plan = pmedian.solve(shops, 1, roads=Path("street.osm.pbf"), travel="foot")
    assert (plan.cost, plan.units) == (pytest.approx(10 * 1.11195, rel=1e-5), "km")
    assert pmedian.solve(shops, 1, roads="street.osm.pbf", minutes=True).units == "min"


def test_certificates_pass_between_the_package_and_the_command(customers, depots):
    plan = pmedian.solve(customers, 4, fixed=depots, certificate=True)
    verified = pmedian.verify(customers, plan.certificate, fixed=depots)
    assert (verified.p, verified.cost) == (4, pytest.approx(plan.cost))
    plan.save(certificate="proof.json")
    assert command("verify customers.csv proof.json --fixed depots.csv").stdout == str(verified)
    pmedian.solve(customers, 4, fixed=depots, certificate="again.json")
    assert pmedian.verify("customers.csv", "again.json", fixed="depots.csv") == verified
    with pytest.raises(ValueError, match="rejected"):
        pmedian.verify(customers[1:], plan.certificate, fixed=depots)
    with pytest.raises(ValueError, match="certificate=True"):
        pmedian.solve(customers, 2).save(certificate="none.json")


def test_no_plan_is_a_status_and_a_warning(customers, plots):
    terms = {"candidates": plots, "capacity": 6000}
    with pytest.warns(pmedian.PMedianWarning, match=r"`capacity=6000`.*`p=\d+`"):
        plan = pmedian.solve(customers, 2, certificate=True, **terms)
    assert (plan.status, plan.cost, len(plan.facilities)) == ("infeasible", None, 0)
    assert plan.assignments["facility"].isna().sum() == len(customers)
    assert pmedian.verify(customers, plan.certificate, **terms).infeasible
    assert pmedian.solve(customers, plan.obstacle["enough_p"], split=True, **terms).cost


def test_sample_and_generate(customers):
    def printed(line):
        return pd.read_csv(io.StringIO(command(line).stdout))

    made = pmedian.generate(50, surface="strong", layout="clustered", seed=2)
    expected = printed("generate -n 50 --surface strong --layout clustered --seed 2")
    assert made.equals(expected.astype(float))
    drawn = pmedian.sample(customers, strata="2x2", seed=7)
    expected = printed("sample customers.csv --strata 2x2 --seed 7")
    assert drawn.equals(customers.loc[drawn.index])
    assert drawn.reset_index(drop=True).equals(expected)
    assert pmedian.sample("customers.csv", strata="2x2", seed=7).equals(drawn)


def test_the_commands_exit_status_is_passed_on():
    lines = ["--version", "solve none.csv -p 1", "solve", "solve customers.csv -p 1 --capacity 900"]
    assert [command(line).returncode for line in lines] == [0, 1, 2, 3]
    assert command("--version").stdout.split() == ["pmedian", pmedian.__version__]


def test_the_package_has_the_app():
    words = [sys.executable, "-m", "pmedian", "app", "--no-open"]
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as app:
        try:
            address = app.stdout.readline().strip()
            assert b"Try the example" in direct.open(address).read()
            direct.open(address + "quit", b"")
            assert app.wait(60) == 0
        finally:
            app.kill()


def test_a_study_with_its_data_is_taken_once_unzipped(tmp_path):
    saved = Path(__file__).parents[2] / "crates/request/tests/request/fixtures/study-1.pmedian"
    with pytest.raises(ValueError, match="unzip it"):
        pmedian.solve(study=saved)
    with zipfile.ZipFile(saved) as archive:
        archive.extractall(tmp_path)
    assert pmedian.solve(study=tmp_path / "study.toml", scenario="Pinned in Łódź").cost == 15


def test_a_sample_of_a_file_keeps_its_codes_as_text(tmp_path):
    path = tmp_path / "coded.csv"
    path.write_text("code,country,x,y\n007,NA,0,0.5\n12,DE,9,9\n")
    drawn = pmedian.sample(path, strata="2x1").sort_index()
    assert drawn["code"].tolist() == ["007", "12"]
    assert drawn["country"].tolist() == ["NA", "DE"]
    assert drawn["y"].tolist() == [0.5, 9.0]
