#!/usr/bin/env python3
"""Times treeglob beside its peers, after checking that they give the same values.

Prints Markdown tables. A peer that is not installed is left out, with a note. Put DuckDB's own
program on the PATH: the command of the PyPI package duckdb-cli starts Python first, which takes time.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import chart
import inputs
import measure
import scale
from jobs import FASTEST, INPUT, JOBS, Job

ROOT = Path(__file__).resolve().parent.parent
# The tables without peers, each with its input.
STUDIES = {
    "growth": (scale.growth, "tweets.jsonl"),
    "patterns": (scale.many_patterns, "tweets.jsonl"),
    "options": (scale.options, "log.jsonl"),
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
        if not job.is_piped and not any(INPUT in argument for argument in arguments):
            arguments = [*arguments, INPUT]
        found[tool] = [path, *(argument.replace(INPUT, str(own)) for argument in arguments)]
    return found


def targets(job: Job, ratios: dict[str, float], peak: float | None) -> str:
    """The job's targets, each with a note unless it was reached."""
    notes = []
    for peer, target in job.targets.items():
        ratio = min(ratios.values(), default=None) if peer == FASTEST else ratios.get(peer)
        verdict = " (not measured)" if ratio is None else " (missed)" if ratio < target else ""
        notes.append(f"{target:g}× {peer}{verdict}")
    if job.max_memory and peak and peak > job.max_memory:
        notes.append(f"{job.max_memory:g} MiB (missed)")
    return ", ".join(notes)


def compare(
    job: Job, tools: dict[str, measure.Command], source: Path, budget: float
) -> dict[str, float]:
    """Prints the job's row, and returns how many times as long each peer takes."""
    ours, *peers = tools
    piped = source if job.is_piped else None
    output, own_peak = measure.weighed(tools[ours], piped)
    expected, peaks = job.compared(output), {ours: own_peak}
    for peer in peers:
        output, peaks[peer] = measure.weighed(tools[peer], piped)
        if not expected or job.compared(output) != expected:
            raise SystemExit(f"{job.name}: treeglob and {peer} give different results")
    timed = [measure.from_pipe(each, piped) if piped else each for each in tools.values()]
    times = dict(zip(tools, measure.seconds(timed, budget), strict=True))
    ratios = {peer: times[peer] / times[ours] for peer in peers}

    def memory(tool: str) -> str:
        peak = peaks[tool]
        return f", {peak:.0f} MiB" if peak else ""

    def cell(peer: str) -> str:
        return (
            f"**{chart.times(ratios[peer])}** {peer} ({times[peer] * 1000:,.0f} ms{memory(peer)})"
        )

    own = f"{times[ours] * 1000:.1f} ms{memory(ours)}"
    others = "; ".join(map(cell, sorted(peers, key=ratios.__getitem__)))
    print(f"| {job.name} | {own} | {others} | {targets(job, ratios, own_peak)} |", flush=True)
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
        find = partial(inputs.find, data=args.data, scratch=scratch, treeglob=treeglob)
        if jobs := [job for job in JOBS if job.name in wanted]:
            print("| job | treeglob | times as fast as | target |\n| --- | ---: | --- | --- |")
        for job in jobs:
            is_path = job.input.startswith("/")
            source = Path(job.input) if is_path else find(job.input)
            found = compare(job, commands(job, treeglob, source, scratch), source, args.budget)
            ratios += [(f"{job.name}: {peer}", ratio) for peer, ratio in found.items()]
        for name, (study, file) in STUDIES.items():
            if name in wanted:
                print()
                study(treeglob, find(file), scratch, args.budget)
    if args.chart:
        args.chart.write_text(chart.svg(ratios), "utf-8")


if __name__ == "__main__":
    main()
