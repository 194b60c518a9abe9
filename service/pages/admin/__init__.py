"""The admins' pages: adding a river, its settings, and people. `forms/` declares what can be typed."""
