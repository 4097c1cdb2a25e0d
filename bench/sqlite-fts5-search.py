"""Times searches in SQLite FTS5: sqlite-fts5-search.py DATABASE < REQUEST

The database has the tables that sqlite-fts5.py makes. The request is JSON: { "queries": [{ "match", "byTitle" }],
"seconds" }. Each query is repeated for that long, and gives its total and its median time.
"""
import json
import sqlite3
import statistics
import sys
import time

COUNT = "select count(*) from words where words match ?"
BEST = """select path, title from (select rowid as id, bm25(words) as score from words where words match ?
          order by score limit 10) join documents on documents.rowid = id order by score"""
BY_TITLE = """select path, documents.title from words join documents on documents.rowid = words.rowid
              where words match ? order by documents.title limit 10"""


def answer(database, query, seconds):
    times = []
    end = time.perf_counter() + seconds
    while not times or time.perf_counter() < end:
        start = time.perf_counter()
        (total,) = database.execute(COUNT, [query["match"]]).fetchone()
        database.execute(BY_TITLE if query.get("byTitle") else BEST, [query["match"]]).fetchall()
        times.append(time.perf_counter() - start)
    return {"total": total, "milliseconds": 1000 * statistics.median(times)}


request = json.load(sys.stdin)
with sqlite3.connect(sys.argv[1]) as connection:
    # As much cache as an open index of ours has, and one snapshot, which spares a lock for each statement.
    connection.execute("pragma cache_size = -32768")
    connection.execute("begin")
    json.dump([answer(connection, query, request["seconds"]) for query in request["queries"]], sys.stdout)
