"""Video on the two-way link: where pictures come from, where they go, and their display."""
