"""What the columns and the rows of a table mean, by the tool that wrote it."""
