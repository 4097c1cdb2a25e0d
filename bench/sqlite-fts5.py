"""Loads a folder of HTML into SQLite FTS5, which has no HTML parser: sqlite-fts5.py FOLDER DATABASE

Regular expressions strip the tags. That is the fastest usual way, and does less than the other indexers' parsers.
"""
import html
import pathlib
import re
import sqlite3
import sys

MARKUP = re.compile(r"<(script|style)\b.*?</\1>|<[^>]*>", re.S | re.I)
TITLE = re.compile(r"<title[^>]*>([^<]*)", re.I)


def rows(folder):
    for path in sorted(pathlib.Path(folder).rglob("*.html")):
        page = path.read_text("utf-8", "replace")
        title = TITLE.search(page)
        yield str(path), html.unescape(title[1]) if title else "", html.unescape(MARKUP.sub(" ", page))


with sqlite3.connect(sys.argv[2]) as database:
    # Like ours by default, this index keeps paths, titles and positions, but not the text.
    database.execute("create table documents(path, title)")
    database.execute("create virtual table words using fts5(title, body, content='')")
    for path, title, body in rows(sys.argv[1]):
        row = database.execute("insert into documents values (?, ?)", (path, title)).lastrowid
        database.execute("insert into words(rowid, title, body) values (?, ?, ?)", (row, title, body))
