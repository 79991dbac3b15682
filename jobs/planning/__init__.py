"""Stage 1, plan: from a command's words to checked specs. Only this stage uses Hydra."""
