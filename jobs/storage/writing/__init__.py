"""What a folder is checked for and mended of, and the writer that then adds to it."""
