"""`python -m orsched` is the `orsched` command."""

from orsched.cli import main

if __name__ == "__main__":
    main()
