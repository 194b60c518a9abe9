"""Words for people: the sentences that the commands, pages and alerts share, and their translation."""
