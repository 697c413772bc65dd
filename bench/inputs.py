"""Made-up inputs with the shapes and sizes of the real ones, for a folder that lacks them."""

import csv
import gzip
import io
import json
import random
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

WORDS = [
    "tea",
    "leaf",
    "pot",
    "größe",
    "お茶を飲む",
    'say "hi"',
    "line\nbreak",
    "https://example.com/a",
]


def compact(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def text(rng: random.Random, words: int) -> str:
    return " ".join(rng.choices(WORDS, k=words))


def tweet(rng: random.Random) -> dict[str, Any]:
    def entity(fields: int) -> dict[str, Any]:
        number = rng.getrandbits(50)
        choices = [None, False, rng.randrange(9999), text(rng, 1), text(rng, 5)]
        rest = {f"profile_field_{n}": rng.choice(choices) for n in range(fields)}
        return {"id": number, "id_str": str(number), **rest}

    user = {**entity(60), "screen_name": f"user{rng.randrange(9999)}"}
    mentions = [entity(10) for _ in range(3)]
    return {**entity(30), "text": text(rng, 20), "user": user, "mentions": mentions}


def tweet_lines(rng: random.Random) -> list[str]:
    return [compact(tweet(rng)) for _ in range(100)] * 200


def compat(rng: random.Random) -> str:
    def feature() -> dict[str, Any]:
        support = {f"browser_{n}": {"version_added": str(rng.randrange(140))} for n in range(17)}
        return {"__compat": {"mdn_url": text(rng, 8), "support": support, "tags": [text(rng, 1)]}}

    return compact({f"api{n}": {f"part{m}": feature() for m in range(20)} for n in range(1300)})


def shapes(rng: random.Random) -> str:
    def ring() -> list[list[float]]:
        return [[rng.uniform(-180, 180), rng.uniform(-90, 90)] for _ in range(115)]

    feature = {"type": "Feature", "geometry": {"coordinates": [ring() for _ in range(480)]}}
    return compact({"features": [feature] * 20})


def log_record(rng: random.Random) -> str:
    token = f"{rng.getrandbits(96):024x}"
    request = {"method": "POST", "url": f"/orders/{rng.randrange(10**6)}", "token": token}
    user = {"id": rng.randrange(9999), "ip": f"10.0.0.{rng.randrange(256)}"}
    level = rng.choices(["info", "warn", "error"], [90, 7, 3])[0]
    start = {"time": "2024-05-01T00:00:00Z", "level": level, "msg": text(rng, 2)}
    return compact({**start, "req": request, "user": user, "status": 200, "ms": 26.77})


def log_table(rng: random.Random) -> str:
    def cells(record: dict[str, Any]) -> dict[str, Any]:
        return {**record.pop("req"), **record.pop("user"), **record}

    rows = [cells(json.loads(log_record(rng))) for _ in range(1000)]
    table = io.StringIO()
    writer = csv.DictWriter(table, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows * 400)
    return table.getvalue().rstrip()


def event(rng: random.Random) -> str:
    kind = rng.choice(["PushEvent", "WatchEvent", "ForkEvent"])
    commits = [{"sha": f"{rng.getrandbits(160):040x}", "message": text(rng, 12)} for _ in range(8)]
    return compact({"type": kind, "id": rng.getrandbits(32), "payload": {"commits": commits}})


def openapi(rng: random.Random) -> str:
    def operation() -> dict[str, Any]:
        fields = {f"field_{n}": {"type": "string", "description": text(rng, 6)} for n in range(50)}
        return {"summary": text(rng, 8), "responses": {"200": {"properties": fields}}}

    return compact({"paths": {f"/items/{n}": {"get": operation()} for n in range(2000)}})


MAKERS: dict[str, Callable[[random.Random], str]] = {
    "tweets.jsonl": lambda rng: "\n".join(tweet_lines(rng)),
    "tweets.json": lambda rng: '{"statuses":[' + ",".join(tweet_lines(rng)) + "]}",
    "log.jsonl": lambda rng: "\n".join([log_record(rng) for _ in range(1000)] * 400),
    "log.csv": log_table,
    "events.jsonl": lambda rng: "\n".join([event(rng) for _ in range(30)] * 2200),
    "github-openapi.json": openapi,
    "browser-compat.json": compat,
    "shapes.json": shapes,
    "github_events.json": lambda rng: json.dumps([tweet(rng) for _ in range(12)], indent=2),
}


def find(name: str, data: Path | None, scratch: Path, treeglob: Path) -> Path:
    """The file of this name in the data folder, or else one that is converted or made up."""
    if data and (data / name).exists():
        return data / name
    made = scratch / name
    if made.exists():
        return made
    if made.suffix == ".gz":
        plain = find(made.stem, data, scratch, treeglob)
        made.write_bytes(gzip.compress(plain.read_bytes(), 6))
    elif made.suffix == ".yaml":
        source = find(f"{made.stem}.json", data, scratch, treeglob)
        with made.open("wb") as out:
            subprocess.run([treeglob, "convert", "--to", "yaml", source], stdout=out, check=True)
    else:
        print(f"{name} is made up", file=sys.stderr)
        made.write_text(MAKERS[name](random.Random(name)) + "\n", "utf-8")
    return made
