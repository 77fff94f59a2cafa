"""Words: lexicon, pronunciations, blocks and pair alignment. Only the `blockseg` command is public."""
