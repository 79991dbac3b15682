"""The files and results folders that `start=` names, and the designs that a sweep keeps."""
