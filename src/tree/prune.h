// Weakest-link pruning, and the scores by which one of its candidates is
// selected.
#pragma once

#include <vector>

#include "tree/tree.h"

namespace causalit {

// Candidates are numbered from 0, the root alone, up to the maximal tree.
struct PruningSequence {
  // For each node, the first candidate in which it is split; -1 for a leaf.
  std::vector<int> first_candidate;
  // For each candidate, the mean statistic of the branch whose removal gave it;
  // 0 for the last.
  std::vector<double> complexity;
};

PruningSequence prune(const Tree& tree);

// Each candidate's sum of `gain` over its splits.
std::vector<double> candidate_scores(const std::vector<int>& first_candidate,
                                     const std::vector<double>& gain);

// For each split, how far it lowers the weighted squared distance between
// `target`, given for `rows`, and the effect of the node that a row ends in. A
// node without an effect takes its parent's.
std::vector<double> squared_error_gains(const Tree& tree,
                                        const std::vector<int>& leaves,
                                        const std::vector<double>& target,
                                        std::vector<double> effects,
                                        const std::vector<double>& weights);

}  // namespace causalit
