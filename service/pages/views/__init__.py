"""The pages that show a river or the service."""
