"""The name under which folders exported by the first release call the runner."""

from aosconf.irace.runner import main

if __name__ == "__main__":
    main()
