#!/usr/bin/env python3
"""Times treeglob beside its peers, after checking that they give the same values.

Prints Markdown tables. A peer that is not installed is left out, with a note.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import chart
import inputs
import measure
import scale
from jobs import JOBS, Job

ROOT = Path(__file__).resolve().parent.parent
# The tables without peers, each with its input.
STUDIES = {
    "growth": (scale.growth, "tweets.jsonl"),
    "patterns": (scale.many_patterns, "tweets.jsonl"),
    "logs": (scale.logs, "log.jsonl"),
}


def program(tool: str, treeglob: Path) -> str | None:
    if tool == "treeglob":
        return str(treeglob)
    if tool == "object-treeify":
        return shutil.which("node") if Path("node_modules", tool).exists() else None
    return shutil.which(tool)


def commands(job: Job, treeglob: Path, source: Path, scratch: Path) -> dict[str, measure.Command]:
    found: dict[str, measure.Command] = {}
    for tool, arguments in job.commands.items():
        if not (path := program(tool, treeglob)):
            print(f"{job.name}: {tool} is not installed", file=sys.stderr)
            continue
        own = source
        if tool in job.prepared:
            own = scratch / f"{job.name}-{tool}"
            own.write_bytes(measure.output([path, *job.prepared[tool], source]))
        found[tool] = [path, *arguments, own]
    return found


def compare(job: Job, tools: dict[str, measure.Command], budget: float) -> dict[str, float]:
    """Prints the job's row, and returns how many times as long each peer takes."""
    ours, *peers = tools
    output, own_peak = measure.weighed(tools[ours])
    expected, peaks = job.compared(output), {ours: own_peak}
    for peer in peers:
        output, peaks[peer] = measure.weighed(tools[peer])
        if not expected or job.compared(output) != expected:
            raise SystemExit(f"{job.name}: treeglob and {peer} give different results")
    times = dict(zip(tools, measure.seconds(list(tools.values()), budget), strict=True))
    ratios = {peer: times[peer] / times[ours] for peer in peers}

    def memory(tool: str) -> str:
        peak = peaks[tool]
        return f", {peak:.0f} MiB" if peak else ""

    def cell(peer: str) -> str:
        return (
            f"**{chart.times(ratios[peer])}** {peer} ({times[peer] * 1000:,.0f} ms{memory(peer)})"
        )

    targets = (
        f"{target:g}× {peer}" + (" (missed)" if ratios.get(peer, target) < target else "")
        for peer, target in job.targets.items()
    )
    own = f"{times[ours] * 1000:.1f} ms{memory(ours)}"
    print(
        f"| {job.name} | {own} | {'; '.join(map(cell, peers))} | {', '.join(targets)} |", flush=True
    )
    return ratios


def main() -> None:
    names = [job.name for job in JOBS] + list(STUDIES)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"any of {', '.join(names)}")
    parser.add_argument("--data", type=Path, help="the folder of inputs; missing ones are made up")
    parser.add_argument("--binary", type=Path, help="treeglob; by default it is built")
    parser.add_argument("--budget", type=float, default=2, help="seconds for each command")
    parser.add_argument("--chart", type=Path, help="where to write the ratios as SVG")
    args = parser.parse_args()
    if unknown := set(args.jobs) - set(names):
        parser.error(f"no such job: {', '.join(unknown)}")
    if not args.binary:
        subprocess.run(["cargo", "build", "--release"], cwd=ROOT, check=True)
    treeglob, wanted = args.binary or ROOT / "target/release/treeglob", args.jobs or names

    with tempfile.TemporaryDirectory() as folder:
        scratch, ratios = Path(folder), []
        if jobs := [job for job in JOBS if job.name in wanted]:
            print("| job | treeglob | times as fast as | target |\n| --- | ---: | --- | --- |")
        for job in jobs:
            is_path = job.input.startswith("/")
            source = Path(job.input) if is_path else inputs.find(job.input, args.data, scratch)
            found = compare(job, commands(job, treeglob, source, scratch), args.budget)
            ratios += [(f"{job.name}: {peer}", ratio) for peer, ratio in found.items()]
        for name, (study, file) in STUDIES.items():
            if name in wanted:
                print()
                study(treeglob, inputs.find(file, args.data, scratch), scratch, args.budget)
    if args.chart:
        args.chart.write_text(chart.svg(ratios), "utf-8")


if __name__ == "__main__":
    main()
