// Scores splits with the models refitted in both children of each.
#pragma once

#include <utility>
#include <vector>

#include "estimators/node_models.h"
#include "estimators/split_scorer.h"

namespace causalit {

// A sweep lays the node's rows out in sorted order, so that each child is its
// neighbour plus a few rows: its cross-products are updated, and its fits start
// from the neighbour's.
class ChildScorer final : public SplitScorer {
 public:
  ChildScorer(const Sample& node, const RootModels& roots, Fits near,
              double score_variance)
      : node_(node),
        roots_(roots),
        near_(std::move(near)),
        none_(node.study().negligible, score_variance) {}

  BestSplit best_cut(const Cuts& cuts) const override;
  BestSplit best_subset(const std::vector<int>& group_of, int groups,
                        const std::vector<Subset>& subsets) const override;
  double work_per_row() const override {
    return 100 * static_cast<double>(node_.size());
  }

 private:
  struct Estimate {
    double effect;
    double variance;
  };

  // For the children made of the first sizes[i] of `rows`.
  std::vector<Estimate> estimate_children(const Rows& rows,
                                          const std::vector<int>& sizes) const;
  // For sending left the first cuts[i] of `rows`.
  std::vector<Contrast> contrasts(Rows rows,
                                  const std::vector<int>& cuts) const;

  const Sample& node_;
  const RootModels& roots_;
  Fits near_;
  BestSplit none_;
};

}  // namespace causalit
