"""How time and memory grow with the input, and with the number of patterns."""

import json
from pathlib import Path

import measure

STREAMING = [
    ["get", "-c", "statuses[*].user.screen_name"],
    ["find", "**.id_str"],
    ["filter", "statuses[*].{id,text}"],
    ["remove", "**.id_str"],
    ["flatten"],
]


def growth(treeglob: Path, tweets: Path, scratch: Path, budget: float) -> None:
    elements = ",".join(tweets.read_text("utf-8").strip().split("\n")).encode()
    sizes = {scratch / f"{copies}.json": copies for copies in (1, 11)}
    for path, copies in sizes.items():
        with path.open("wb") as out:
            out.writelines([b'{"statuses":[', *[elements, b","] * (copies - 1), elements, b"]}"])
    heads = (f"{path.stat().st_size / 1e6:,.0f} MB" for path in sizes)
    print(f"| one document from a pipe | {' | '.join(heads)} |\n| --- | ---: | ---: |")
    for arguments in STREAMING:
        command: measure.Command = [treeglob, *arguments]
        times = measure.seconds([measure.from_pipe(command, path) for path in sizes], budget)
        peaks = (measure.weighed(command, path)[1] for path in sizes)
        cells = [
            f"{time * 1000:,.0f} ms" + (f", {peak:.1f} MiB" if peak else "")
            for time, peak in zip(times, peaks, strict=True)
        ]
        print(f"| `{' '.join(arguments)}` | {' | '.join(cells)} |", flush=True)
    for path in sizes:
        path.unlink()


def many_patterns(treeglob: Path, tweets: Path, scratch: Path, budget: float) -> None:
    """The added patterns look like the input's own keys, and match nothing."""
    with tweets.open(encoding="utf-8") as lines:
        first = json.loads(next(lines))
    keys = [*first, *first["user"]]
    print("| `filter` with | 1 pattern | 5,000 patterns |\n| --- | ---: | ---: |")
    for start in ("user.", "**."):
        near = (f"{start}{keys[n % len(keys)]}{n // len(keys)}x" for n in range(4999))
        one, many = scratch / "one.globs", scratch / "many.globs"
        one.write_text(f"{start}screen_name\n")
        many.write_text("\n".join([f"{start}screen_name", *near]))
        commands: list[measure.Command] = [
            [treeglob, "filter", "-f", f, tweets] for f in (one, many)
        ]
        if measure.output(commands[0]) != measure.output(commands[1]):
            raise SystemExit("the two lists give different results")
        cells = (f"{time * 1000:.0f} ms" for time in measure.seconds(commands, budget))
        print(f"| `{start}KEY` | {' | '.join(cells)} |", flush=True)
