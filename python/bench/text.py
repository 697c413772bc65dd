"""Time treeglob on JSON text beside json.loads, a recursive function and json.dumps."""

import sys

import jobs
import treeglob

OURS = {
    "remove": treeglob.Glob(jobs.REMOVE).remove_json,
    "filter": treeglob.Glob(jobs.FILTER).filter_json,
    "get": treeglob.Glob(jobs.GET).get_json,
    "flatten": treeglob.flatten_json,
}


def compare(name: str, rows: list[str], rounds: int) -> str:
    ours, by_hand = OURS[name], jobs.BY_HAND[name]
    encoded = [row.encode() for row in rows]
    for row, data in zip(rows, encoded, strict=True):
        if not jobs.values(by_hand(row)) == jobs.values(ours(row)) == jobs.values(ours(data)):
            sys.exit(f"{name}: the outputs differ")
    theirs, *times = jobs.best_times(
        rounds,
        lambda: list(map(by_hand, rows)),
        lambda: list(map(ours, rows)),
        lambda: list(map(ours, encoded)),
    )
    cells = [f"{time * 1000:.0f} ms, {theirs / time:.1f} times as fast" for time in times]
    return f"| {jobs.TITLES[name]} | {theirs * 1000:.0f} ms | {' | '.join(cells)} |"


def main() -> None:
    given = jobs.arguments(__doc__, rounds=5).parse_args()
    rows = jobs.input_rows(given)
    print("| one call for each row | by hand | treeglob on `str` | treeglob on `bytes` |")
    print("| --- | --- | --- | --- |")
    for name in OURS:
        print(compare(name, rows, given.rounds), flush=True)


if __name__ == "__main__":
    main()
