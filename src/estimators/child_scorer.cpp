#include "estimators/child_scorer.h"

#include <algorithm>
#include <type_traits>
#include <utility>
#include <vector>

#include "estimators/estimator.h"
#include "estimators/ratio_scorer.h"

namespace causalit {
namespace {

// A sweep lays the node's rows out in sorted order, so that each child is its
// neighbour plus a few rows: its cross-products are updated, and its fits start
// from the neighbour's. summarise(models) describes one child, and
// contrast(left, right) takes two descriptions.
template <class Summarise, class Formula>
class ChildScorer final : public SplitScorer {
 public:
  ChildScorer(const Sample& node, const RootModels& roots, Fits near,
              BestSplit none, Summarise summarise, Formula contrast)
      : node_(node),
        roots_(roots),
        near_(std::move(near)),
        none_(none),
        summarise_(std::move(summarise)),
        contrast_(std::move(contrast)) {}

  BestSplit best_cut(const Cuts& cuts) const override {
    BestSplit best = none_;
    const std::vector<int> sizes = cuts.list();
    if (sizes.empty()) return best;
    Rows rows(node_.size());
    std::transform(cuts.order, cuts.order + node_.size(), rows.begin(),
                   [&](Entry entry) { return node_.rows()[entry.position()]; });
    const std::vector<Contrast> found = contrasts(std::move(rows), sizes);
    for (std::size_t i = 0; i < sizes.size(); ++i)
      best.offer(found[i], sizes[i]);
    return best;
  }

  BestSplit best_subset(const std::vector<int>& group_of, int /*groups*/,
                        const std::vector<Subset>& subsets) const override {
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

  double work_per_row() const override {
    return 100 * static_cast<double>(node_.size());
  }

 private:
  using Summary = std::invoke_result_t<Summarise, NodeModels&>;

  // For the children made of the first sizes[i] of `rows`.
  std::vector<Summary> summarise_children(const Rows& rows,
                                          const std::vector<int>& sizes) const {
    const Study& study = node_.study();
    const Sample sample(study, controls_first(study, rows), node_.pool());
    NodeModels models(sample, roots_, /*refit=*/true, near_);
    Slice child = sample.all();
    for (Range& range : child.arm) range.size = 0;
    std::vector<Summary> summaries;
    summaries.reserve(sizes.size());
    for (const int size : sizes) {
      node_.pool().checkpoint();
      while (child.size() < size)
        ++child.arm[study.arm[rows[child.size()]]].size;
      models.fit(child);
      summaries.push_back(summarise_(models));
    }
    return summaries;
  }

  // For sending left the first cuts[i] of `rows`.
  std::vector<Contrast> contrasts(Rows rows,
                                  const std::vector<int>& cuts) const {
    const std::vector<Summary> left = summarise_children(rows, cuts);
    std::reverse(rows.begin(), rows.end());
    std::vector<int> right_sizes(cuts.size());
    std::transform(
        cuts.rbegin(), cuts.rend(), right_sizes.begin(),
        [&](int cut) { return static_cast<int>(node_.size()) - cut; });
    const std::vector<Summary> right = summarise_children(rows, right_sizes);

    std::vector<Contrast> result(cuts.size());
    std::transform(left.begin(), left.end(), right.rbegin(), result.begin(),
                   contrast_);
    return result;
  }

  const Sample& node_;
  const RootModels& roots_;
  Fits near_;
  BestSplit none_;
  Summarise summarise_;
  Formula contrast_;
};

template <class Summarise, class Formula>
std::unique_ptr<SplitScorer> make_child_scorer(const Sample& node,
                                               const RootModels& roots,
                                               Fits near, BestSplit none,
                                               Summarise summarise,
                                               Formula contrast) {
  return std::make_unique<ChildScorer<Summarise, Formula>>(
      node, roots, std::move(near), none, std::move(summarise),
      std::move(contrast));
}

struct Estimate {
  double effect;
  double variance;
};

}  // namespace

std::unique_ptr<SplitScorer> child_mean_scorer(const Sample& node,
                                               const RootModels& roots,
                                               Fits near,
                                               double score_variance) {
  const Study& study = node.study();
  return make_child_scorer(
      node, roots, std::move(near), {study.negligible, score_variance},
      [&study](NodeModels& models) {
        const Vector scores = study.estimator->effect_scores(models);
        return Estimate{mean_over(scores, models.slice()),
                        study.estimator->child_variance(models, scores)};
      },
      [](Estimate left, Estimate right) {
        return Contrast{left.effect - right.effect,
                        left.variance + right.variance};
      });
}

std::unique_ptr<SplitScorer> child_ratio_scorer(const Sample& node,
                                                const RootModels& roots,
                                                Fits near,
                                                const RatioTerms& terms,
                                                double effect) {
  const Study& study = node.study();
  const RatioContrast contrast(sums_over(terms, node.all()), node.size(), study,
                               SplitVariance::own);
  return make_child_scorer(
      node, roots, std::move(near), contrast.none(),
      [&study, effect](NodeModels& models) {
        const TiltedScores scores(models, study.estimand);
        return sums_over(
            RatioTerms(scores, study.scale, effect, models.slice()),
            models.slice());
      },
      contrast);
}

}  // namespace causalit
