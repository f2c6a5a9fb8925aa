"""Entry points that files written by the first release call. The code is in `aosconf.irace`."""
