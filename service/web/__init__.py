"""What the API and the pages share: the request's context, access, the cache and errors."""
