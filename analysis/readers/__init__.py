"""Reading other tools' files of points, and scoring them."""
