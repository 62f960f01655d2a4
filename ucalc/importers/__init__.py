"""Other tools' files as the text of a budget. Nothing in them is executed."""
