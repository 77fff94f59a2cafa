"""Data sets, which are read a record at a time: tables, JSON and files of tokens."""
