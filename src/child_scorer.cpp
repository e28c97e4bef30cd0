#include "child_scorer.h"

#include <algorithm>

#include "estimator.h"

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
    estimates.push_back(
        {mean_over(scores, child), study.estimator->child_variance(models, scores)});
  }
  return estimates;
}

Vector ChildScorer::score_cuts(const Entry* order, const std::vector<int>& cuts) const {
  const auto count = static_cast<Index>(cuts.size());
  Rows rows(node_.size());
  std::transform(order, order + node_.size(), rows.begin(),
                 [&](Entry entry) { return node_.rows()[entry.position()]; });
  const std::vector<Estimate> left = estimate_children(rows, cuts);

  std::reverse(rows.begin(), rows.end());
  std::vector<int> right_sizes(cuts.size());
  std::transform(cuts.rbegin(), cuts.rend(), right_sizes.begin(),
                 [&](int cut) { return static_cast<int>(node_.size()) - cut; });
  const std::vector<Estimate> right = estimate_children(rows, right_sizes);

  Vector scores(count);
  for (Index i = 0; i < count; ++i) {
    const Estimate& other = right[count - 1 - i];
    scores[i] = standardise_(left[i].effect - other.effect, left[i].variance + other.variance);
  }
  return scores;
}

Vector ChildScorer::score_subsets(const std::vector<int>& group_of, int /*groups*/,
                                  const std::vector<Subset>& subsets) const {
  Vector scores(static_cast<Index>(subsets.size()));
  std::vector<Entry> order(group_of.size());
  for (Index i = 0; i < scores.size(); ++i) {
    int left = 0;
    std::size_t right = order.size();
    for (Index position = 0; position < node_.size(); ++position) {
      const bool goes_left = (subsets[i] >> group_of[position] & 1U) != 0;
      order[goes_left ? left++ : --right] = Entry(position, false);
    }
    scores[i] = score_cuts(order.data(), {left})[0];
  }
  return scores;
}

}  // namespace causalit
