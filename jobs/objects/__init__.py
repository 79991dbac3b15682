"""Problems and algorithms that a sweep gets as Python objects: named, hashed and packed."""
