"""``python -m earthbench.cli``, for when the script is not on the PATH."""

from . import main

if __name__ == "__main__":
    main()
