"""Ranks a test collection with SQLite FTS5 (Porter stems, BM25, a title weight of 5): sqlite-fts5-ranking.py < REQUEST

The request is JSON: { "documents": [{ "id", "title", "text" }], "queries": [[word]], "depth" }.
"""
import json
import sqlite3
import sys

request = json.load(sys.stdin)
database = sqlite3.connect(":memory:")
database.execute("create virtual table words using fts5(id unindexed, title, text, tokenize='porter')")
database.executemany("insert into words values (:id, :title, :text)", request["documents"])


def best(words):
    match = " OR ".join(f'"{word}"' for word in words)
    rows = database.execute("select id from words where words match ? order by bm25(words, 0, 5, 1) limit ?", [match, request["depth"]])
    return [id for (id,) in rows]


json.dump([best(words) for words in request["queries"]], sys.stdout)
