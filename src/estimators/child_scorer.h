// Scores splits with the models refitted in both children of each.
#pragma once

#include <memory>

#include "estimators/split_scorer.h"
#include "estimators/tilt.h"

namespace causalit {

// For the paper's effects, which are means of a score. `near` are the node's
// own fits.
std::unique_ptr<SplitScorer> child_mean_scorer(const Sample& node,
                                               const RootModels& roots,
                                               Fits near,
                                               double score_variance);

// For any other. `terms` are the node's, about its own `effect`.
std::unique_ptr<SplitScorer> child_ratio_scorer(const Sample& node,
                                                const RootModels& roots,
                                                Fits near,
                                                const RatioTerms& terms,
                                                double effect);

}  // namespace causalit
