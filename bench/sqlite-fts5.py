"""Loads a folder of HTML into SQLite FTS5, which has no HTML parser: sqlite-fts5.py FOLDER DATABASE

Regular expressions strip the tags, on every core. That is the fastest usual way, and does less than the other
indexers' parsers. With a third argument, `optimize`, the index is then merged for the quickest searching.
"""
import html
import multiprocessing
import pathlib
import re
import sqlite3
import sys

MARKUP = re.compile(r"<(script|style)\b.*?</\1>|<[^>]*>", re.S | re.I)
TITLE = re.compile(r"<title[^>]*>([^<]*)", re.I)


def read(path):
    page = path.read_text("utf-8", "replace")
    title = TITLE.search(page)
    return str(path), html.unescape(title[1]) if title else "", html.unescape(MARKUP.sub(" ", page))


if __name__ == "__main__":
    with multiprocessing.Pool() as pool, sqlite3.connect(sys.argv[2]) as database:
        # Like ours by default, this index keeps paths, titles and positions, but not the text.
        database.execute("create table documents(path, title)")
        database.execute("create virtual table words using fts5(title, body, content='')")
        for path, title, body in pool.imap(read, sorted(pathlib.Path(sys.argv[1]).rglob("*.html")), 16):
            row = database.execute("insert into documents values (?, ?)", (path, title)).lastrowid
            database.execute("insert into words(rowid, title, body) values (?, ?, ?)", (row, title, body))
        if sys.argv[3:] == ["optimize"]:
            database.execute("insert into words(words) values ('optimize')")
