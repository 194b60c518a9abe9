"""`python -m service` is the `runcast` command."""

from service.cli import main

if __name__ == "__main__":
    main(prog_name="runcast")
