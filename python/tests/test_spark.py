"""The column functions on real Spark."""

import json
import os
import subprocess
import sys

import pytest

import treeglob
from treeglob import Glob

ROWS = [
    json.dumps({"id": 2**70 + n, "user": {"ip": "secret", "name": f"é\n{n}"}, "l": [n] * (n % 3)})
    for n in range(300)
]
BAD_ROWS = ['{"ip": secret}', '{"id": 1', "", " ", "1 2", '{"id": 1}\n{"id": 2}', "[" * 2000]


def frame(spark, rows, kind="string"):
    return spark.createDataFrame(list(enumerate(rows)), f"n int, event {kind}")


def results(table, *columns):
    return [tuple(row[1:]) for row in sorted(table.select("n", *columns).collect())]


def each_function(**options):
    return [
        treeglob.spark.filter("event", "*, !**.ip", **options),
        treeglob.spark.remove("event", ["**.ip", "l"], **options),
        treeglob.spark.get("event", Glob("L.*, USER.NAME", ignore_case=True), **options),
        treeglob.spark.flatten("event", arrays="dots", keep="user", **options),
    ]


def expected(text):
    return (
        Glob("*, !**.ip").filter_json(text),
        Glob("**.ip, l").remove_json(text),
        Glob("l.*, user.name").get_json(text),
        treeglob.flatten_json(text, arrays="dots", keep="user"),
    )


NULLS = (None,) * 4


def test_each_function_gives_what_it_gives_in_python_and_null_for_null(spark):
    rows = [None, *ROWS, None, '{\n "id": 1.50\n}\n', "null"]
    want = [NULLS if row is None else expected(row.strip()) for row in rows]
    assert results(frame(spark, rows), *each_function()) == want


def test_a_bad_row_can_give_null_and_leaves_its_neighbours_alone(spark):
    rows = [row for bad in BAD_ROWS for row in (bad, ROWS[1])]
    want = [NULLS, expected(ROWS[1])] * len(BAD_ROWS)
    assert results(frame(spark, rows), *each_function(on_error="null")) == want


def test_a_bad_row_fails_the_job_with_its_position_and_without_its_text(spark):
    table = frame(spark, [ROWS[0], BAD_ROWS[0]])
    with pytest.raises(Exception, match="ParseError: line 1, column 8") as caught:
        results(table, treeglob.spark.filter("event", "id"))
    assert 'on_error="null"' in str(caught.value)
    assert "secret" not in str(caught.value)


def test_a_row_that_select_turns_away_gives_null(spark):
    table = frame(spark, ['{"a":1}', '{"a":2}', '{"a":1}'])
    two = Glob("select(a=$n)", variables={"n": "2"})
    columns = [getattr(treeglob.spark, name)("event", two) for name in ("filter", "remove", "get")]
    one = (None, '{"a":1}', [])
    assert results(table, *columns) == [one, ('{"a":2}', "{}", ['{"a":2}']), one]


def test_binary_columns_gaps_and_raw_strings(spark):
    table = frame(spark, ['["é\\n", 2]'.encode(), b'["\xff"]'], "binary")
    columns = [
        treeglob.spark.filter(table.event, "[1]", gaps="null", on_error="null"),
        treeglob.spark.get(table.event, "*", raw=True, on_error="null"),
    ]
    assert results(table, *columns) == [("[null,2]", ["é\n", "2"]), (None, None)]


def test_another_type_of_column_is_an_error_whatever_on_error_says(spark):
    with pytest.raises(Exception, match="needs a column of JSON text"):
        results(frame(spark, ROWS[:1]), treeglob.spark.filter("n", "*", on_error="null"))


def test_mistakes_in_arguments_show_before_any_job(spark):
    with pytest.raises(treeglob.PatternError):
        treeglob.spark.filter("event", "a[")
    with pytest.raises(treeglob.Error, match="on_error"):
        treeglob.spark.flatten("event", on_error="skip")


def test_each_worker_process_compiles_once_for_all_its_tasks(spark):
    from pyspark.sql import functions

    # Only a function of the same kind runs in the same process.
    udf = getattr(functions, "arrow_udf", functions.pandas_udf)

    @udf("string")
    def worker_state(rows):
        import pyarrow as pa

        from treeglob._arrow import compiled

        info = compiled.cache_info()
        states = pa.array([f"{os.getpid()} {info.misses} {info.hits}"] * len(rows))
        return states if isinstance(rows, pa.Array) else states.to_pandas()

    text = functions.to_json(functions.struct("id"))
    table = spark.range(0, 1200, numPartitions=12)
    states = table.select(worker_state(treeglob.spark.filter(text, "id, once"))).collect()
    seen = {}
    for (state,) in states:
        process, misses, hits = map(int, state.split())
        seen.setdefault(process, set()).add((misses, hits))
    assert os.getpid() not in seen
    # A task has two batches, so a process that saw more had several tasks.
    assert max(map(len, seen.values())) > 2
    assert all(len({misses for misses, _ in each}) == 1 for each in seen.values())


def test_the_way_through_pandas_for_older_spark_gives_the_same(spark, monkeypatch):
    from pyspark.sql import functions

    monkeypatch.delattr(functions, "arrow_udf", raising=False)
    rows = [*[None] * 200, ROWS[1], "oops", "{}"]
    want = [*[NULLS] * 200, expected(ROWS[1]), NULLS, expected("{}")]
    assert results(frame(spark, rows), *each_function(on_error="null")) == want


def test_slices_chunks_and_empty_batches_of_arrow():
    pa = pytest.importorskip("pyarrow")
    import pickle

    from treeglob._arrow import Job

    job = Job("filter", pickle.dumps(("a", "close")), null_if_bad=False)
    rows = pa.array(["oops", '{"a": 1}', None, "{}", "oops"])
    for batch, want in [
        (rows[1:4], ['{"a":1}', None, "{}"]),
        (rows.cast(pa.large_binary())[2:4], [None, "{}"]),
        (pa.chunked_array([rows[1:2], rows[3:4]]), ['{"a":1}', "{}"]),
        (rows[:0], []),
        (pa.nulls(2), [None, None]),
    ]:
        result = job.on_arrow(batch)
        result.validate(full=True)
        assert result.to_pylist() == want


def test_the_package_needs_no_pyspark_and_says_how_to_get_it():
    code = "import sys; sys.modules['pyspark'] = None; import treeglob; print(1); treeglob.spark"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout == "1\n"
    assert "pip install 'treeglob[spark]'" in done.stderr


def test_redact_takes_rows_of_any_text_and_keeps_the_rest_of_them(spark):
    rows = ['{"ip": "secret", "n": 1.50}', "GET /?ip=secret&a=1\n", '{"ip": secret', "", None]
    hidden = treeglob.spark.redact("event", Glob("**.ip"), mask="X")
    edit = treeglob.Edit.redact("**.ip", mask="X")
    want = [(row and edit.apply_text(row, format="log"),) for row in rows]
    assert results(frame(spark, rows), hidden) == want
    assert "secret" not in str(want)
    with pytest.raises(treeglob.Error, match="no option"):
        treeglob.spark.redact("event", "**.ip", maks="X")
