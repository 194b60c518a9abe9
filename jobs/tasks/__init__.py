"""The scheduled jobs, and the other tasks that act on a whole project."""
