// A node with its models fitted, ready to score splits. Growing and validation share it, so both
// compute the same statistic.
#pragma once

#include <memory>
#include <utility>

#include "child_scorer.h"
#include "estimator.h"

namespace causalit {

struct ScoredNode {
  struct Options {
    bool is_root;
    bool pooled_variance;
  };

  ScoredNode(const Study& study, Rows rows, const RootModels& roots, Fits near, Options options,
             ThreadPool& pool)
      : sample(study, std::move(rows), pool),
        models(sample, roots, study.refit != Refit::root && !options.is_root, std::move(near)) {
    models.fit(sample.all());
    scores = study.estimator->effect_scores(models);
    if (study.refit == Refit::child) {
      scorer = std::make_unique<ChildScorer>(sample, roots, models.fits(),
                                             variance_over(scores, sample.all()));
    } else if (options.pooled_variance) {
      scorer = mean_difference_scorer(scores, study.negligible, /*pooled=*/true);
    } else {
      scorer = study.estimator->scorer(models, scores);
    }
  }

  Sample sample;
  NodeModels models;
  Vector scores;
  std::unique_ptr<SplitScorer> scorer;
};

}  // namespace causalit
