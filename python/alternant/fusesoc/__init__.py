"""The FuseSoC generator. `python -m alternant.fusesoc` prints the folder of its core."""
