"""A Spark session with separate executor processes, on loopback alone."""

import importlib.util
import os
import shutil

import pytest


def _missing_for_spark():
    modules = [name for name in ("pyspark", "pyarrow") if not importlib.util.find_spec(name)]
    has_java = shutil.which("java") or os.environ.get("JAVA_HOME")
    return modules + ([] if has_java else ["Java"])


@pytest.fixture(scope="session")
def spark():
    if missing := _missing_for_spark():
        give_up = pytest.fail if os.environ.get("TREEGLOB_REQUIRE_SPARK") else pytest.skip
        give_up(f"Spark needs {' and '.join(missing)}")
    from cluster import local_cluster

    # Small batches, so that each task has several.
    with local_cluster({"spark.sql.execution.arrow.maxRecordsPerBatch": "50"}) as session:
        yield session
