"""Users' files: the formats that `combine` reads and writes, and those that training reads."""
