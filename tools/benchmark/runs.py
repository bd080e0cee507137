"""The rows that run bundled cases."""

from benchmark import harness
from benchmark.harness import Bench, Record, require

CASES = harness.ROOT / "cases"
# With their options, and the seconds that each should stay under on two cores.
WHOLE_CASES = {"detonation-1d": ((), 45), "thermal-bubble": (("--variant", "paper"), 180)}


def two_workers(bench: Bench) -> list[Record]:
    """The runs alternate, and the best of each kind counts."""
    steps = "--set", f"time.steps={bench.size(1000, 300)}"
    summaries: dict[int, list[Record]] = {2: [], 1: []}
    for _ in range(bench.size(3, 1)):
        for workers, found in summaries.items():
            run = harness.run_solver(bench, CASES / "detonation-2d", *steps, workers=workers)
            run.check_conservation()
            found.append(run.summary)
    hashes = {summary["state_hash"] for found in summaries.values() for summary in found}
    require(len(hashes) == 1, "one worker and two give different states")
    two, one = (min(found, key=lambda run: run["loop_seconds"]) for found in summaries.values())
    return [
        {
            "case": f"{two['nodes']:,} nodes, {two['steps']:,} steps",
            "ratio": one["loop_seconds"] / two["loop_seconds"],
            "ns": 1e9 * two["loop_seconds"] / (two["nodes"] * two["steps"]),
            "peer": "one worker",
            "peer_ns": 1e9 * one["loop_seconds"] / (one["nodes"] * one["steps"]),
            "overhead_and_idle": two["idle_share"],
            "peer_overhead_and_idle": one["idle_share"],
        }
    ]


def check_answer(name: str, summary: Record) -> None:
    if name == "detonation-1d":
        speed = summary["fronts"]["shock"]["speed"] or 0
        require(1540 <= speed <= 1560, f"the detonation runs at {speed:.0f} m/s")
    else:
        lowest = summary["min"]["p"]
        require(abs(lowest / 1e5 - 1) < 0.01, f"the bubble's pressure falls to {lowest:.0f} Pa")


def whole_cases(bench: Bench) -> list[Record]:
    records = []
    for name, (options, target) in bench.chosen(WHOLE_CASES).items():
        harness.say(f"  {name}")
        harness.run_solver(bench, CASES / name, *options, "--set", "time.steps=0")  # to compile
        run = harness.run_solver(bench, CASES / name, *options, workers=2)
        run.check_conservation()
        check_answer(name, run.summary)
        records.append(
            {
                "case": name,
                "nodes": run.summary["nodes"],
                "steps": run.summary["steps"],
                "seconds": run.seconds,
                "target_seconds": target,
                "peak_bytes": run.peak_bytes,
            }
        )
    return records
