"""One file for each kind of question. `kind.py` says what each gives, and `jobs.questions.register` lists them."""
