"""The start of the command."""

from ucalc.signals import ending_on_signals


def main() -> None:
    with ending_on_signals():
        from ucalc.cli.main import main as run  # Loading takes long enough to be interrupted.

        run()


if __name__ == "__main__":
    main()
