"""Where `repairsim` and `python -m repairsim` begin."""

from repairsim.clashes import avoid_clashes


def main() -> None:
    avoid_clashes()
    from repairsim import cli

    cli.main()


if __name__ == "__main__":
    main()
