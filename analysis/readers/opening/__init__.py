"""From the bytes of a file to its cells: compression, containers and encodings."""
