"""The file of a folder's embedded store: opening it safely, and keeping it fit for this MLflow."""
