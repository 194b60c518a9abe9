"""Changes to a running service: reloading and editing its settings, adding rivers, and giving people access."""
