"""Times searches in SQLite FTS5: sqlite-fts5-search.py DATABASE < REQUEST

The database has the tables that sqlite-fts5.py makes. The request is JSON: { "queries": [{ "match", "byTitle" }],
"seconds" }. Each query is repeated for that long, and gives its total and its median time.
"""
import json
import sqlite3
import statistics
import sys
import time

# Each gives the first ten hits. There are two ways to the total, and a query takes the quicker: a count of its own, or
# a window over the one MATCH.
BEST = """select path, title, total from
          (select id, score, {total} as total from (select rowid as id, bm25(words, 5, 1) as score from words(?))
           order by score limit 10) join documents on documents.rowid = id order by score"""
BY_TITLE = """select path, documents.title, {total} from words(?) join documents on documents.rowid = words.rowid
              order by documents.title limit 10"""


def timed(search, seconds):
    times = []
    end = time.perf_counter() + seconds
    while not times or time.perf_counter() < end:
        start = time.perf_counter()
        total = search()
        times.append(time.perf_counter() - start)
    return {"total": total, "milliseconds": 1000 * statistics.median(times)}


def answer(database, query, seconds):
    template, match = BY_TITLE if query.get("byTitle") else BEST, [query["match"]]
    alone, with_total = template.format(total="0"), template.format(total="count(*) over ()")

    def apart():
        database.execute(alone, match).fetchall()
        return database.execute("select count(*) from words(?)", match).fetchone()[0]

    def together():
        hits = database.execute(with_total, match).fetchall()
        return hits[0][2] if hits else 0

    return min((timed(search, seconds / 2) for search in (apart, together)), key=lambda each: each["milliseconds"])


request = json.load(sys.stdin)
with sqlite3.connect(sys.argv[1]) as connection:
    # As much cache as an open index of ours has, and one snapshot, which spares a lock for each statement.
    connection.execute("pragma cache_size = -32768")
    connection.execute("begin")
    json.dump([answer(connection, query, request["seconds"]) for query in request["queries"]], sys.stdout)
