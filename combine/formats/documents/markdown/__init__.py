"""Markdown: CommonMark, with what GitHub, Pandoc, MkDocs, Hugo, Jekyll and MDX add to it.

`masking.py` hides the code that is no part of Markdown's grammar. `blocks.py` and `inline.py` set up the parser,
markdown-it, and `reader.py` carries what it finds back to the source. `links.py` tells which headings must stay.
"""

from combine.formats.documents.markdown.reader import MarkdownReader

READER, WRITER = MarkdownReader, None
