// Settles, before a test, how much each row counts in it. See "Which question
// is answered" in the methods vignette.
#pragma once

#include <vector>

#include "tree/comparison.h"
#include "tree/evidence.h"

namespace causalit {

// Overlap weights are the most powerful, but they depend on the confounders. If
// those modify the effect, each comparison gets the estimand's own score, with
// a weight that depends on the split variables alone. `rows` are the building
// rows of the whole study. Returns the clues that the confounders do so.
Clues allow_for_confounders(Comparisons& comparisons, const Study& whole,
                            const Rows& rows,
                            const std::vector<Variable>& confounders,
                            ThreadPool& pool);

// Whether those clues were enough.
bool are_modifiers(const Clues& clues);

// Finds the baseline risk, and lets noisy rows count less. Both are functions
// of the split variables alone.
void allow_for_noise(Comparison& comparison, ThreadPool& pool);

// The scores that a test sees at the root, by row of the study and 0 outside
// the comparison: those of its control arm and its treated arm, and the
// population.
Matrix root_scores(const Comparison& comparison, ThreadPool& pool);

}  // namespace causalit
