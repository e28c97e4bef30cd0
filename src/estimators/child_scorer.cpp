#include "estimators/child_scorer.h"

#include <algorithm>
#include <utility>

#include "estimators/estimator.h"

namespace causalit {

std::vector<ChildScorer::Estimate> ChildScorer::estimate_children(
    const Rows& rows, const std::vector<int>& sizes) const {
  const Study& study = node_.study();
  const Sample sample(study, controls_first(study, rows), node_.pool());
  NodeModels models(sample, roots_, /*refit=*/true, near_);
  Slice child = sample.all();
  for (Range& range : child.arm) range.size = 0;
  std::vector<Estimate> estimates;
  estimates.reserve(sizes.size());
  for (const int size : sizes) {
    node_.pool().checkpoint();
    while (child.size() < size) ++child.arm[study.arm[rows[child.size()]]].size;
    models.fit(child);
    const Vector scores = study.estimator->effect_scores(models);
    estimates.push_back({mean_over(scores, child),
                         study.estimator->child_variance(models, scores)});
  }
  return estimates;
}

std::vector<Contrast> ChildScorer::contrasts(
    Rows rows, const std::vector<int>& cuts) const {
  const std::vector<Estimate> left = estimate_children(rows, cuts);
  std::reverse(rows.begin(), rows.end());
  std::vector<int> right_sizes(cuts.size());
  std::transform(cuts.rbegin(), cuts.rend(), right_sizes.begin(),
                 [&](int cut) { return static_cast<int>(node_.size()) - cut; });
  const std::vector<Estimate> right = estimate_children(rows, right_sizes);

  std::vector<Contrast> result(cuts.size());
  std::transform(
      left.begin(), left.end(), right.rbegin(), result.begin(),
      [](Estimate a, Estimate b) {
        return Contrast{a.effect - b.effect, a.variance + b.variance};
      });
  return result;
}

BestSplit ChildScorer::best_cut(const Cuts& cuts) const {
  BestSplit best = none_;
  const std::vector<int> sizes = cuts.list();
  if (sizes.empty()) return best;
  Rows rows(node_.size());
  std::transform(cuts.order, cuts.order + node_.size(), rows.begin(),
                 [&](Entry entry) { return node_.rows()[entry.position()]; });
  const std::vector<Contrast> found = contrasts(std::move(rows), sizes);
  for (std::size_t i = 0; i < sizes.size(); ++i) best.offer(found[i], sizes[i]);
  return best;
}

BestSplit ChildScorer::best_subset(const std::vector<int>& group_of,
                                   int /*groups*/,
                                   const std::vector<Subset>& subsets) const {
  BestSplit best = none_;
  Rows rows(node_.size());
  for (const Subset subset : subsets) {
    int left = 0;
    std::size_t right = rows.size();
    for (Index position = 0; position < node_.size(); ++position) {
      rows[contains(subset, group_of[position]) ? left++ : --right] =
          node_.rows()[position];
    }
    best.offer(contrasts(rows, {left}).front(), static_cast<int>(subset));
  }
  return best;
}

}  // namespace causalit
