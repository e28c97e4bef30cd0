// Written by `make docs`.
