"""Time treeglob's Spark jobs beside a UDF of json.loads, a recursive function and json.dumps."""

import sys
import tempfile
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet
from pyspark.sql import Column, DataFrame, functions

import jobs
import treeglob.spark
from cluster import local_cluster

OURS = {
    "remove": lambda: treeglob.spark.remove("text", jobs.REMOVE),
    "filter": lambda: treeglob.spark.filter("text", jobs.FILTER),
    "get": lambda: treeglob.spark.get("text", jobs.GET),
    "flatten": lambda: treeglob.spark.flatten("text"),
}
CHECKED_ROWS = 2000
FILES = 4


def run(table: DataFrame, column: Column) -> None:
    table.select(column).write.format("noop").mode("overwrite").save()


def compare(name: str, table: DataFrame, rounds: int) -> str:
    kind = "array<string>" if name == "get" else "string"
    ours, by_hand = OURS[name](), functions.udf(jobs.BY_HAND[name], kind)("text")
    pairs = table.limit(CHECKED_ROWS).select(ours, by_hand).collect()
    if not pairs or any(jobs.values(a) != jobs.values(b) for a, b in pairs):
        sys.exit(f"{name}: the outputs differ")
    theirs, time = jobs.best_times(rounds, lambda: run(table, by_hand), lambda: run(table, ours))
    return f"| {jobs.TITLES[name]} | {theirs:.1f} s | {time:.1f} s | {theirs / time:.1f} |"


def main() -> None:
    parser = jobs.arguments(__doc__, rounds=3)
    parser.set_defaults(rows=100_000)
    given = parser.parse_args()
    rows = jobs.input_rows(given)
    with tempfile.TemporaryDirectory() as folder, local_cluster({}) as spark:
        for part in range(FILES):
            # A dictionary would make light of rows that repeat.
            rows_of_part = pa.table({"text": rows[part::FILES]})
            path = Path(folder, f"{part}.parquet")
            pyarrow.parquet.write_table(rows_of_part, path, use_dictionary=False)
        spark.sparkContext.addPyFile(jobs.__file__)
        table = spark.read.parquet(folder)
        print(f"| Spark {spark.version}, from Parquet | by hand | treeglob | times as fast |")
        print("| --- | --- | --- | --- |")
        for name in OURS:
            print(compare(name, table, given.rounds), flush=True)
        udf = getattr(functions, "arrow_udf", functions.pandas_udf)
        unchanged = udf(lambda batch: batch, "string")("text")
        [floor] = jobs.best_times(given.rounds, lambda: run(table, unchanged))
        print(f"\nSpark takes {floor:.1f} s to send the same batches to Python and back unchanged.")


if __name__ == "__main__":
    main()
