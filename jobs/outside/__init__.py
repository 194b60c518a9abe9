"""Calls to other machines. Each has one deadline, and none lets its URL, which may hold a key, reach a log."""

import logging

# These libraries quote a URL or a token in their logs, so they log nothing. `jobs.alerts.channel` sees to Apprise.
for _name in ("oauthlib", "requests_oauthlib", "urllib3"):
    logging.getLogger(_name).setLevel(logging.CRITICAL + 1)
