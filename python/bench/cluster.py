"""Real Spark on this machine, for the benchmark and the tests."""

import contextlib
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pyspark
from pyspark.sql import SparkSession

LOOPBACK = "127.0.0.1"


@contextlib.contextmanager
def local_cluster(settings: dict[str, str]) -> Iterator[SparkSession]:
    """Two executor processes of one core each. Nothing listens beyond loopback."""
    home = Path(pyspark.__file__).parent
    scala = next(home.glob("jars/scala-library-*.jar")).stem.removeprefix("scala-library-")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        os.environ.update(
            SPARK_HOME=str(home),
            SPARK_SCALA_VERSION=scala.rpartition(".")[0],
            SPARK_LOCAL_IP=LOOPBACK,
            SPARK_LOCAL_HOSTNAME=LOOPBACK,
            SPARK_LOCAL_DIRS=scratch,
            PYSPARK_PYTHON=sys.executable,
        )
        settings = {
            "spark.driver.host": LOOPBACK,
            "spark.driver.bindAddress": LOOPBACK,
            "spark.ui.enabled": "false",
            "spark.ui.showConsoleProgress": "false",
            "spark.master.rest.enabled": "false",
            "spark.sql.warehouse.dir": scratch,
            "spark.sql.shuffle.partitions": "2",
            **settings,
        }
        session = (
            SparkSession.builder.master("local-cluster[2,1,1024]")
            .config(map=settings)
            .getOrCreate()
        )
        # The executors' logs go into pyspark's own folder, and no setting moves them.
        logs = home / "work" / session.sparkContext.applicationId
        try:
            yield session
        finally:
            session.stop()
            shutil.rmtree(logs, ignore_errors=True)
