import json
import math
import pickle
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import poolbench as pb


def test_generated_and_exported_bytes_are_the_commands(command):
    network = pb.generate("tight", m=3, n=np.int64(5), q=3, seed=1)
    printed = command("generate", "tight", "-m", "3", "-n", "5", "-q", "3", "--seed", "1").stdout
    assert pb.export(network, "json") == printed
    assert network.to_dict() == json.loads(printed)
    assert repr(network) == f"Network({network.name!r}, m=3, n=5, q=3, pools=1)"
    glass = "examples/glass.csv"
    assert pb.export(pb.read(Path(glass)), "milp") == command("export", glass, "--format", "milp").stdout


def test_a_dict_and_a_pickle_keep_every_digit(haverly):
    haverly["components"][0]["price"] = Decimal("6.00000000000000001")
    network = pb.Network.from_dict(haverly)
    assert network.to_dict()["components"][0]["price"] == Decimal("6.00000000000000001")
    assert pickle.loads(pickle.dumps(network)) == network
    haverly["components"][0]["price"] = 6
    assert pb.Network.from_dict(haverly) != network


def test_numbers_of_every_kind_mean_their_decimals(haverly):
    haverly["components"][0]["price"] = 6.1
    plain = pb.Network.from_dict(haverly)
    haverly["components"][0].update(price=np.float32(6.1), quality=pd.Series({"sulfur": 3}), upper=math.inf)
    haverly["products"][0].update(upper=np.int16(100), quality_upper={"sulfur": Fraction(5, 2)})
    haverly["products"] = np.array(haverly["products"])
    assert pb.Network.from_dict(haverly) == plain


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("price", "9", r"found text in quotes at \['products'\]\[1\]\['price'\]"),
        ("price", math.nan, r"\['products'\]\[1\]\['price'\]: expected a number"),
        ("price", Fraction(1, 3), "1/3 has no exact decimal"),
        ("uper", 5, r"unknown field `uper`.* at \['products'\]\[1\]"),
        ("upper", -5, "the capacity -5 is negative"),
    ],
)
def test_a_bad_dict_is_refused_with_its_place(haverly, key, value, message):
    haverly["products"][1][key] = value
    with pytest.raises(ValueError, match=message):
        pb.Network.from_dict(haverly)


def test_a_dict_that_holds_itself_is_refused(haverly):
    haverly["name"] = haverly
    with pytest.raises(ValueError, match="expected a number, a text or None"):
        pb.Network.from_dict(haverly)


@pytest.mark.parametrize("name", ["missing.csv", "bad.csv", "examples"])
def test_a_bad_file_has_the_commands_message(command, name):
    Path("bad.csv").write_text("kind,name,price\ninput,a,cheap\n")
    with pytest.raises(ValueError) as raised:
        pb.read(name)
    assert f"error: {raised.value}\n" == command("solve", name).stderr
    assert isinstance(raised.value, FileNotFoundError) == (name == "missing.csv")


def test_a_readers_warning_is_the_commands(command):
    Path("w.csv").write_text("kind,name,price,capacity,s,t,s max\ninput,a,1,,1,2,\noutput,x,2,5,,,-3\n")
    with pytest.warns(pb.PoolbenchWarning) as caught:
        pb.read("w.csv")
    assert caught[0].filename == __file__
    assert f"warning: {caught[0].message}\n" in command("inspect", "w.csv").stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"family": "tite", "n": 3}, 'unknown family "tite"; expected anchored'),
        ({"family": "tight", "n": 3}, "needs -m, -n and -q"),
        ({"family": "tight", "m": 3, "n": -1, "q": 2}, "n: expected a whole number"),
        ({"family": "tight", "m": 3, "n": 2.5, "q": 2}, "n: expected a whole number"),
        ({"family": "tight", "m": 3, "n": 2**63, "q": 2}, "limit"),
    ],
)
def test_a_bad_shape_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        pb.generate(**arguments)
