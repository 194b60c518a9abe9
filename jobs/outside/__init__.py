"""Calls to other machines. Each call has one deadline, and its URL is never logged, as it may hold a key."""

import logging

# These libraries would log URLs and tokens, so they are silenced. `jobs.alerts.channel` silences Apprise.
for _name in ("oauthlib", "requests_oauthlib", "urllib3"):
    logging.getLogger(_name).setLevel(logging.CRITICAL + 1)
