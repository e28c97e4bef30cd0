// Written by `make docs`.
#include "../study/clusters.cpp"
#include "../study/grouped_rows.cpp"
#include "../study/sample.cpp"
#include "../study/sparse_rows.cpp"
