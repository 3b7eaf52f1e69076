import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def outside_the_checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def script():
    return str(Path(sysconfig.get_path("scripts"), "poolbench"))


@pytest.fixture
def command(script):
    return lambda *words: subprocess.run([script, *words], capture_output=True, text=True, check=False)


@pytest.fixture
def haverly():
    """Haverly's first instance. Its published optimum is a profit of 400."""
    crudes = {"a": (6, 3), "b": (16, 1), "c": (10, 2)}
    products = {"x": (9, 100, 2.5), "y": (15, 200, 1.5)}
    return {
        "name": "haverly",
        "components": [
            {"name": name, "price": price, "quality": {"sulfur": sulfur}} for name, (price, sulfur) in crudes.items()
        ],
        "products": [
            {"name": name, "price": price, "upper": most, "quality_upper": {"sulfur": sulfur}}
            for name, (price, most, sulfur) in products.items()
        ],
        "pool_size": {"pool": None},
        "component_to_pool_fraction": [{"component": name, "pool": "pool", "fraction": 1} for name in "ab"],
        "pool_to_product_bound": [{"pool": "pool", "product": name} for name in products],
        "component_to_product_bound": [{"component": "c", "product": name} for name in products],
    }
