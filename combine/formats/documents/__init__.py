"""Formats that are read whole and written back by patching their source, so that only the prose changes.

`prose.py` ties a paragraph's text to the source, and `document.py` is the reader that all of them extend. Start there,
and then with `subtitles.py`, the smallest.
"""
