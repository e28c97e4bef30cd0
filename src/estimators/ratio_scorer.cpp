#include "estimators/ratio_scorer.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "base/huge_pages.h"
#include "estimators/design_contrast.h"

namespace causalit {
namespace {

constexpr double kRounding = 1e-10;

// Keeps every candidate, where BestSplit keeps one.
struct ContrastList {
  void offer(Contrast contrast, int /*split*/) {
    contrasts.push_back(contrast);
  }
  std::vector<Contrast> contrasts;
};

class RatioScorer final : public ListingScorer {
 public:
  RatioScorer(const RatioTerms& terms, const Sample& node, SplitVariance kind)
      : terms_(large_dense<Table>(2, node.size())),
        total_(sums_over(terms, node.all())),
        contrast_(total_, node.size(), node.study(), kind) {
    terms_ << terms.residual.transpose(), terms.base.transpose();
    if (node.study().cluster != nullptr) design_.emplace(node, terms);
  }

  BestSplit best_cut(const Cuts& cuts) const override {
    return offer_cuts(cuts, contrast_.none());
  }

  BestSplit best_subset(const std::vector<int>& group_of, int groups,
                        const std::vector<Subset>& subsets) const override {
    return offer_subsets(group_of, groups, subsets, contrast_.none());
  }

  std::vector<Contrast> cut_contrasts(const Cuts& cuts) const override {
    ContrastList list;
    list.contrasts.reserve(cuts.last - cuts.first + 1);
    return offer_cuts(cuts, std::move(list)).contrasts;
  }

  std::vector<Contrast> subset_contrasts(
      const std::vector<int>& group_of, int groups,
      const std::vector<Subset>& subsets) const override {
    return offer_subsets(group_of, groups, subsets, ContrastList()).contrasts;
  }

  double work_per_row() const override { return 40; }

 private:
  using Table = Eigen::Matrix<double, 2, Eigen::Dynamic>;

  template <class Sink>
  Sink offer_cuts(const Cuts& cuts, Sink sink) const {
    return design_ ? sweep<true>(cuts, std::move(sink))
                   : sweep<false>(cuts, std::move(sink));
  }

  template <bool Clustered, class Sink>
  Sink sweep(const Cuts& cuts, Sink sink) const {
    RatioSums left;
    std::optional<DesignContrast::Sweep> clustered;
    if constexpr (Clustered) clustered.emplace(*design_);
    for (int cut = 0; cut <= cuts.last; ++cut) {
      __builtin_prefetch(&terms_(0, cuts.ahead_of(cut)));
      const Entry entry = cuts.order[cut];
      if (cut >= cuts.first && entry.opens_value())
        sink.offer(
            Clustered ? contrast(left, clustered->left()) : contrast(left),
            cut);
      const double residual = terms_(0, entry.position());
      const double base = terms_(1, entry.position());
      left.add(residual, base);
      if constexpr (Clustered) clustered->add(entry.position(), residual, base);
    }
    return sink;
  }

  template <class Sink>
  Sink offer_subsets(const std::vector<int>& group_of, int groups,
                     const std::vector<Subset>& subsets, Sink sink) const {
    std::vector<RatioSums> group_sums(groups);
    for (Index i = 0; i < terms_.cols(); ++i)
      group_sums[group_of[i]].add(terms_(0, i), terms_(1, i));
    std::optional<DesignContrast::Subsets> clustered;
    if (design_) clustered.emplace(*design_, terms_, group_of, groups);
    for (const Subset subset : subsets) {
      RatioSums left;
      for (int group = 0; group < groups; ++group) {
        if (contains(subset, group)) left = left + group_sums[group];
      }
      sink.offer(
          clustered ? contrast(left, clustered->left(subset)) : contrast(left),
          static_cast<int>(subset));
    }
    return sink;
  }

  EIGEN_ALWAYS_INLINE Contrast contrast(const RatioSums& left) const {
    return contrast_(left, total_ - left);
  }

  Contrast contrast(const RatioSums& left,
                    const DesignContrast::Left& clustered) const {
    Contrast result = contrast(left);
    if (result.variance == 0) return result;
    result.variance = std::max(
        result.variance,
        design_->variance(clustered, result.difference, left.v, total_.v));
    return result;
  }

  Table terms_;
  RatioSums total_;
  RatioContrast contrast_;
  std::optional<DesignContrast> design_;
};

}  // namespace

RatioSums sums_over(const RatioTerms& terms, const Slice& slice) {
  RatioSums sums;
  for (const Range range : slice.arm) {
    for (Index i = range.begin; i < range.end(); ++i)
      sums.add(terms.residual[i], terms.base[i]);
  }
  return sums;
}

RatioContrast::RatioContrast(const RatioSums& node, Index size,
                             const Study& study, SplitVariance kind)
    : kind_(kind),
      least_base_(kRounding * std::max(0.0, node.v)),
      pooled_(kind != SplitVariance::own || study.scale == Scale::ratio
                  ? node.rr / (kind == SplitVariance::signed_null ? node.rows
                                                                  : node.v)
                  : 0),
      none_(study.scale == Scale::ratio ? kRounding : study.negligible,
            static_cast<double>(size) * node.rr / (node.v * node.v)) {}

std::unique_ptr<ListingScorer> ratio_scorer(const RatioTerms& terms,
                                            const Sample& node,
                                            SplitVariance kind) {
  return std::make_unique<RatioScorer>(terms, node, kind);
}

}  // namespace causalit
