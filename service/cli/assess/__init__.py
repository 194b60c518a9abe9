"""`runcast assess`: the assessment methods on a river folder."""
