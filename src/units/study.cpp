// Written by `make docs`.
#include "../study/clusters.cpp"
#include "../study/sample.cpp"
