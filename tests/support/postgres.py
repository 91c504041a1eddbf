"""The throwaway Postgres that `.ci/with-postgres` starts."""

import os
from uuid import uuid4

import psycopg
import pytest

PORT = os.environ.get("LGD_TEST_POSTGRES_PORT")
PASSWORD = "not-for-any-log"

needs_postgres = pytest.mark.skipif(not PORT, reason="no Postgres: run the tests through .ci/with-postgres")


def connect(database="postgres"):
    return psycopg.connect(host="127.0.0.1", port=PORT, user="lgd", password=PASSWORD, dbname=database, autocommit=True)


def new_database():
    database = f"test_{uuid4().hex}"
    with connect() as server:
        server.execute(f"create database {database}")
    return database
