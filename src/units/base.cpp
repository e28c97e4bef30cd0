// Written by `make docs`.
#include "../base/sort.cpp"
#include "../base/thread_pool.cpp"
