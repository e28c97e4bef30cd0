// Written by `make docs`.
#include "../bindings.cpp"
#include "../bindings_design.cpp"
#include "../bindings_ensemble.cpp"
#include "../bindings_followup.cpp"
#include "../bindings_intervals.cpp"
#include "../bindings_learners.cpp"
#include "../bindings_visits.cpp"
