"""What a plan hands to workers: settings as plain data, and the code that they name."""
