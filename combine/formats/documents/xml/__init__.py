"""XML, and TEI as a kind of it."""
