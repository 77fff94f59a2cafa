"""Output that tells of the edits, and is not the edited file."""
