"""Changes to a running service: following and editing its settings, adding rivers, and letting people in."""
