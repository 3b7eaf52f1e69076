"""Networks: reading, generating and exporting them."""

import warnings
from collections.abc import Mapping
from typing import Any, SupportsIndex

from . import _instance_json, _native
from ._errors import PoolbenchWarning
from ._values import FilePath, count, optional_count


class Network:
    """A pooling instance, which never changes. Get one from `read`, `generate` or `Network.from_dict`."""

    __slots__ = ("_native",)

    def __init__(self, native: _native.Network) -> None:
        if not isinstance(native, _native.Network):
            raise TypeError("a Network comes from read, generate or Network.from_dict")
        self._native = native

    @classmethod
    def from_dict(cls, instance: Mapping[str, Any]) -> "Network":
        """From the keys of instance JSON. A float means its shortest decimal; a Decimal or Fraction is exact."""
        text = _instance_json.dumps(instance)
        try:
            return cls(_native.parse("network.json", text))
        except ValueError as error:
            raise ValueError(_instance_json.with_keys(str(error).removeprefix("network.json: "), instance)) from None

    def to_dict(self) -> dict[str, Any]:
        """As instance JSON has it. A number with more digits than a float holds is a Decimal."""
        return _instance_json.loads(self._native.export("json"))

    @property
    def name(self) -> str:
        return self._native.name()

    @property
    def known_objective(self) -> float | None:
        """The optimum that the instance states, which sweeps check."""
        return self._native.known_objective()

    @property
    def inputs(self) -> list[str]:
        """Their names. `to_dict` has the numbers."""
        return self._native.inputs()

    @property
    def pools(self) -> list[str]:
        return self._native.pools()

    @property
    def outputs(self) -> list[str]:
        return self._native.outputs()

    @property
    def qualities(self) -> list[str]:
        return self._native.qualities()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Network) and export(self, "json") == export(other, "json")

    def __hash__(self) -> int:
        return hash(export(self, "json"))

    def __reduce__(self) -> tuple[object, tuple[dict[str, Any]]]:
        return Network.from_dict, (self.to_dict(),)

    def __repr__(self) -> str:
        m, n, q, pools = map(len, (self.inputs, self.outputs, self.qualities, self.pools))
        return f"Network({self.name!r}, {m=}, {n=}, {q=}, {pools=})"


def native(network: Network) -> _native.Network:
    if not isinstance(network, Network):
        raise TypeError(f"expected a Network, as read, generate or Network.from_dict gives, and not {network!r:.60}")
    return network._native


def read(path: FilePath, sheet: str | None = None) -> Network:
    """Reads a spreadsheet, a workbook, JSON or a benchmark file. `sheet` chooses among a workbook's."""
    network, notes = _native.read(path, sheet)
    for note in notes:
        warnings.warn(note, PoolbenchWarning, stacklevel=2)
    return Network(network)


def generate(
    family: str,
    m: SupportsIndex | None = None,
    n: SupportsIndex | None = None,
    q: SupportsIndex | None = None,
    *,
    pools: SupportsIndex = 1,
    two_sided: bool = False,
    seed: SupportsIndex = 0,
) -> Network:
    """The instance with m inputs, n outputs and q qualities that `poolbench generate` prints."""
    sizes = [optional_count("m", m), optional_count("n", n), optional_count("q", q)]
    return Network(_native.generate(family, sizes, count("pools", pools), two_sided, count("seed", seed)))


def export(network: Network, format: str = "pq") -> str:
    """The text of an LP file, as `p`, `pq` or `milp`, or of the instance, as `json` or `csv`."""
    return native(network).export(format)
