"""The rows of the benchmark, and the results that are made of them."""

import os
import shlex
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

from benchmark import chemistry, flow, harness, properties, runs, species
from benchmark.harness import Bench, Failure, NotMeasured, Record

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Row:
    title: str
    measure: Callable[[Bench], list[Record]]  # a record for each case
    target: float | None = None  # of the lowest `ratio`, with AVX-512


ALL = {
    "rates": Row("Production rates", properties.rates, 20),
    "chemistry_10ns": Row("Chemistry, 10 ns", lambda b: chemistry.against_cantera(b, "10 ns"), 50),
    "chemistry_1us": Row("Chemistry, 1 µs", lambda b: chemistry.against_cantera(b, "1 µs"), 20),
    "cvode": Row("Chemistry, with the same rates", chemistry.against_cvode, 5),
    "transport": Row("Transport properties", properties.transport, 10),
    "flow": Row("Flow of one gas", flow.measure, 1.2),
    "two_workers": Row("2D detonation on two workers", runs.two_workers, 1.85),
    "species": Row("Flow of 10 species", species.kernels),
    "size": Row("Ten times the size", species.growth),
    "cases": Row("Whole cases", runs.whole_cases),
}
RATIOS = {name: row for name, row in ALL.items() if row.target}


def hardware() -> Record:
    processor = harness.processor()
    flags = processor.get("flags", "").split()
    return {
        "processor": processor.get("model name", os.uname().machine),
        "model": ".".join(processor.get(key, "?") for key in ("cpu family", "model")),
        "vectors": next((name for name in ("avx512f", "avx2") if name in flags), "other"),
        "cores": len(harness.cores()),
        "load_before": os.getloadavg()[0],
    }


def measure(bench: Bench, names: list[str]) -> Record:
    """A row that fails, or lacks its peer, gives a reason and leaves the others to go on."""
    results: Record = dict.fromkeys(RATIOS) | {
        "format_version": FORMAT_VERSION,
        # It is published, so it names files without their folders.
        "command": shlex.join(["tools/bench", *map(os.path.basename, sys.argv[1:])]),
        "hardware": hardware(),
        "details": {},
        "not_measured": {name: "it was not asked for" for name in ALL if name not in names},
        "failed": {},
        "seconds": {},
    }
    for name in names:
        harness.say(ALL[name].title)
        start = time.perf_counter()
        try:
            records = results["details"][name] = ALL[name].measure(bench)
            if name in RATIOS:
                results[name] = min(record["ratio"] for record in records)
        except NotMeasured as reason:
            results["not_measured"][name] = str(reason)
            harness.say(f"  not measured: {reason}")
        except Failure as reason:
            results["failed"][name] = str(reason)
            harness.say(f"  failed: {reason}")
        results["seconds"][name] = time.perf_counter() - start
    return results
