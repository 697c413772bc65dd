"""How time and memory grow with the input, with the number of patterns, with options, and in a log."""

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
        peaks = (measure.weighed(command, path, keeps_output=False)[1] for path in sizes)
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


def options(treeglob: Path, records: Path, scratch: Path, budget: float) -> None:
    """Each command should take at most half as long again as the same without its option."""
    field, remove = ["get", "user.ip"], ["remove", "**.{password,token}"]
    pairs = [
        ([*field, "--skip-invalid"], field),
        ([*remove, "--ignore-case"], remove),
        (["remove", "**.*token*"], remove),
        (["find", "**.method", "--value", "POST"], ["find", "**.method"]),
        (["find", "**", "--value", "POST"], ["find", "**"]),
        (["get", "select(level=error).req.url"], ["get", "req.url"]),
    ]
    print("| command | beside | times as long | target |\n| --- | --- | ---: | --- |")
    for pair in pairs:
        commands: list[measure.Command] = [[treeglob, *arguments, records] for arguments in pair]
        times = measure.seconds(commands, budget)
        cells = (
            f"`{' '.join(arguments)}`, {time * 1000:.0f} ms"
            for arguments, time in zip(pair, times, strict=True)
        )
        ratio = times[0] / times[1]
        target = "at most 1.5" + (" (missed)" if ratio > 1.5 else "")
        print(f"| {' | '.join(cells)} | {ratio:.2f} | {target} |", flush=True)


def logs(treeglob: Path, records: Path, scratch: Path, budget: float) -> None:
    """Redacts JSON Lines with a prefix on each line, beside a removal from the plain lines."""
    lines = records.read_bytes().splitlines(keepends=True)
    text = b"".join(b"Jan 02 03:04:05 box api[71]: " + line for line in lines)
    log, large = scratch / "prefixed.log", scratch / "large.log"
    log.write_bytes(text)
    with large.open("wb") as out:
        out.writelines([text] * 11)
    remove, redact = ["remove", "**.token"], ["redact", "**.{password,token}"]
    jobs = [(remove, records), (redact, records), (redact, log), (redact, large)]
    commands: list[measure.Command] = [[treeglob, *arguments, path] for arguments, path in jobs]
    if measure.output(commands[2]).count(b"[REDACTED]") != text.count(b'"token":'):
        raise SystemExit("redact has not hidden each token")
    print("| command | input | time and memory |\n| --- | --- | ---: |")
    times = measure.seconds(commands, budget)
    for (arguments, path), command, time in zip(jobs, commands, times, strict=True):
        peak = measure.weighed(command, keeps_output=False)[1]
        kind = "JSON Lines" if path == records else "a log"
        cell = f"{time * 1000:,.0f} ms" + (f", {peak:.0f} MiB" if peak else "")
        print(f"| `{' '.join(arguments)}` | {kind}, {path.stat().st_size / 1e6:,.0f} MB | {cell} |")
    large.unlink()
