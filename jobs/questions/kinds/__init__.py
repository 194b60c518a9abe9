"""One file for each kind of question. `kind.py` says what a kind defines, and `jobs.questions.register` lists them."""
