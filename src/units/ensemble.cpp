// Written by `make docs`.
#include "../ensemble/averaged_trees.cpp"
#include "../ensemble/axis.cpp"
#include "../ensemble/coded_table.cpp"
#include "../ensemble/curve_sum.cpp"
#include "../ensemble/effect_model.cpp"
#include "../ensemble/members.cpp"
#include "../ensemble/shapes.cpp"
#include "../ensemble/stack.cpp"
