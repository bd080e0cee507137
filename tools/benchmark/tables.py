"""Results as tables, in Markdown that also reads well in a terminal."""

from collections.abc import Callable, Iterable, Sequence

from benchmark.harness import Record
from benchmark.rows import ALL, RATIOS

Line = Sequence[str]


def number(value: float) -> str:
    """To three digits, without an exponent."""
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if rounded >= 100 else f"{rounded:#.3g}"


def table(heads: Line, lines: Iterable[Line]) -> str:
    cells = [heads, *lines]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in cells)


def why_missing(results: Record, name: str) -> str:
    if name in results["failed"]:
        return f"failed: {results['failed'][name]}"
    return f"not measured: {results['not_measured'][name]}"


def setting(results: Record) -> str:
    machine = results["hardware"]
    return (
        f"`{results['command']}` took {sum(results['seconds'].values()):.0f} s on "
        f"{machine['cores']} cores of an {machine['processor']} (model {machine['model']}, "
        f"{machine['vectors']}), with a load of {machine['load_before']:.1f} before it."
    )


def ratios(results: Record) -> str:
    lines = []
    for name, row in RATIOS.items():
        if name not in results["details"]:
            lines.append([f"`{name}`", why_missing(results, name), "", "", "", "", "", ""])
        for found in results["details"].get(name, []):
            times = number(found["ns"]), found["peer"], number(found["peer_ns"])
            errors = [f"{found[key]:.0e}" for key in ("error", "peer_error") if key in found]
            target = f"{row.target}" + (", missed" if found["ratio"] < row.target else "")
            ratio = number(found["ratio"])
            lines.append([f"`{name}`", found["case"], *times, ratio, target, ", ".join(errors)])
    return table(["Row", "Case", "ns", "Against", "Its ns", "Ratio", "Target", "Error"], lines)


def flow_kernels(records: list[Record]) -> str:
    names = list(dict.fromkeys(name for found in records for name in found["kernel_ns"]))
    lines = (
        [found["case"], *(f"{found['kernel_ns'].get(name, 0):.1f}" for name in names)]
        for found in records
    )
    return table(["ns of starflame, by kernel", *names], lines)


def overhead(records: list[Record]) -> str:
    return (
        f"Runtime overhead and idle time are {records[0]['overhead_and_idle']:.1%} of two "
        f"workers' time, and {records[0]['peer_overhead_and_idle']:.1%} of one's."
    )


def species(records: list[Record]) -> str:
    lines = []
    for found in records:
        lines.append([found["case"], "whole stage", number(found["ns"]), "", "", "", ""])
        for name, kernel in found["kernels"].items():
            work = f"{kernel['operations']:,.0f}", f"{kernel['of_peak']:.0%}"
            traffic = f"{kernel['bytes']:.0f}", f"{kernel['of_bandwidth']:.0%}"
            lines.append(["", name, number(kernel["ns"]), *work, *traffic])
    heads = "Flow", "Kernel", "ns", "Operations", "Of the peak", "Bytes", "Of the bandwidth"
    return (
        f"One core peaks at {number(records[0]['peak_operations_per_second'] / 1e9)} GFLOP/s, and "
        f"streams {number(records[0]['bandwidth_bytes_per_second'] / 1e9)} GB/s.\n\n"
    ) + table(heads, lines)


def size(records: list[Record]) -> str:
    lines = (
        [
            found["case"],
            " → ".join(f"{nodes:,}" for nodes in found["nodes"]),
            " → ".join(map(number, found["ns"])),
            f"{found['ns'][1] / found['ns'][0] - 1:+.0%}",
            number(found["peak_bytes"] / 1e6),
            f"{found['copies_of_state']:.1f}",
        ]
        for found in records
    )
    return table(["Flow", "Nodes", "ns", "Growth", "Peak MB", "Copies of the state"], lines)


def cases(records: list[Record]) -> str:
    lines = (
        [
            f"`{found['case']}`",
            *(f"{found[key]:,}" for key in ("nodes", "steps")),
            number(found["seconds"]),
            str(found["target_seconds"]),
            number(found["peak_bytes"] / 1e6),
        ]
        for found in records
    )
    return table(["Case", "Nodes", "Steps", "Seconds", "Target", "Peak MB"], lines)


OF_ROWS: dict[str, Callable[[list[Record]], str]] = {
    "flow": flow_kernels,
    "two_workers": overhead,
    "species": species,
    "size": size,
    "cases": cases,
}


def sections(results: Record) -> dict[str, str]:
    """By the names of their markers in the manual."""
    return {"ratios": f"{setting(results)}\n\n{ratios(results)}"} | {
        name: write(results["details"][name])
        if name in results["details"]
        else f"{ALL[name].title}: {why_missing(results, name)}."
        for name, write in OF_ROWS.items()
    }


def as_text(results: Record) -> str:
    shown = "ratios", *results["seconds"]
    return "\n\n".join(text for name, text in sections(results).items() if name in shown)
