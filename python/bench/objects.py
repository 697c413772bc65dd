"""Time a glob on dicts and lists beside a function written for that one job."""

import json
import sys

import jobs
import treeglob


def search(node: object, found: list[object]) -> list[object]:
    if isinstance(node, dict):
        for key, child in node.items():
            if key == "screen_name":
                found.append(child)
            search(child, found)
    elif isinstance(node, list):
        for child in node:
            search(child, found)
    return found


PAIRS = {
    "remove": (jobs.without, treeglob.Glob(jobs.REMOVE).remove),
    "filter": (jobs.pick, treeglob.Glob(jobs.FILTER).filter),
    "get": (lambda tweet: search(tweet, []), treeglob.Glob(jobs.GET).get),
}


def compare(name: str, tweets: list[object], rounds: int) -> str:
    by_hand, ours = PAIRS[name]
    if any(by_hand(tweet) != ours(tweet) for tweet in tweets):
        sys.exit(f"{name}: the outputs differ")
    # The results are not kept, so that the garbage collector does not take most of the time.
    theirs, time = jobs.best_times(
        rounds,
        lambda: sum(map(len, map(by_hand, tweets))),
        lambda: sum(map(len, map(ours, tweets))),
    )
    cell = f"{time * 1000:.0f} ms, {theirs / time:.1f} times as fast"
    return f"| {jobs.TITLES[name]} | {theirs * 1000:.0f} ms | {cell} |"


def main() -> None:
    given = jobs.arguments(__doc__, rounds=5).parse_args()
    tweets = list(map(json.loads, jobs.input_rows(given)))
    print("| one call for each tweet | by hand | treeglob |")
    print("| --- | --- | --- |")
    for name in PAIRS:
        print(compare(name, tweets, given.rounds), flush=True)


if __name__ == "__main__":
    main()
