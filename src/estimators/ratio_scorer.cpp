#include "estimators/ratio_scorer.h"

#include <algorithm>
#include <optional>
#include <vector>

#include "base/huge_pages.h"
#include "study/clusters.h"

namespace causalit {
namespace {

constexpr double kRounding = 1e-10;

// With L a cluster's residuals on the left and T all of them: the sums over
// clusters of L L and of L T.
struct ClusterSums {
  double squares = 0;
  double products = 0;
};

class RatioScorer final : public SplitScorer {
 public:
  RatioScorer(const RatioTerms& terms, const Sample& node, bool pooled)
      : terms_(large_dense<Table>(2, node.size())),
        total_(sums_over(terms, node.all())),
        contrast_(total_, node.size(), node.study(), pooled) {
    terms_ << terms.residual.transpose(), terms.base.transpose();
    if (node.study().cluster == nullptr) return;
    cluster_totals_ = clusters_.emplace(node).sums(terms.residual);
    total_squares_ = cluster_totals_.squaredNorm();
  }

  BestSplit best_cut(const Cuts& cuts) const override {
    return clusters_ ? sweep<true>(cuts) : sweep<false>(cuts);
  }

  BestSplit best_subset(const std::vector<int>& group_of, int groups,
                        const std::vector<Subset>& subsets) const override {
    std::vector<RatioSums> group_sums(groups);
    Matrix by_cluster = Matrix::Zero(cluster_totals_.size(), groups);
    for (Index i = 0; i < terms_.cols(); ++i) {
      group_sums[group_of[i]].add(terms_(0, i), terms_(1, i));
      if (clusters_)
        by_cluster(clusters_->of_position[i], group_of[i]) += terms_(0, i);
    }
    const Matrix products = by_cluster.transpose().lazyProduct(by_cluster);
    BestSplit best = contrast_.none();
    for (const Subset subset : subsets) {
      RatioSums left;
      ClusterSums clustered;
      for (int group = 0; group < groups; ++group) {
        if (!contains(subset, group)) continue;
        left = left + group_sums[group];
        for (int other = 0; clusters_ && other < groups; ++other) {
          clustered.products += products(other, group);
          if (contains(subset, other))
            clustered.squares += products(other, group);
        }
      }
      best.offer(clusters_ ? contrast(left, clustered) : contrast(left),
                 static_cast<int>(subset));
    }
    return best;
  }

  double work_per_row() const override { return 40; }

 private:
  using Table = Eigen::Matrix<double, 2, Eigen::Dynamic>;

  template <bool Clustered>
  BestSplit sweep(const Cuts& cuts) const {
    BestSplit best = contrast_.none();
    RatioSums left;
    ClusterSums clustered;
    Vector cluster_left = Vector::Zero(cluster_totals_.size());
    for (int cut = 0; cut <= cuts.last; ++cut) {
      __builtin_prefetch(&terms_(0, cuts.ahead_of(cut)));
      const Entry entry = cuts.order[cut];
      if (cut >= cuts.first && entry.opens_value())
        best.offer(Clustered ? contrast(left, clustered) : contrast(left), cut);
      const double residual = terms_(0, entry.position());
      left.add(residual, terms_(1, entry.position()));
      if constexpr (Clustered) {
        const int cluster = clusters_->of_position[entry.position()];
        clustered.squares += residual * (2 * cluster_left[cluster] + residual);
        clustered.products += residual * cluster_totals_[cluster];
        cluster_left[cluster] += residual;
      }
    }
    return best;
  }

  EIGEN_ALWAYS_INLINE Contrast contrast(const RatioSums& left) const {
    return contrast_(left, total_ - left);
  }

  // A cluster adds L / V_l - (T - L) / V_r to the contrast, which is
  // (L V - T V_l) / (V_l V_r).
  EIGEN_ALWAYS_INLINE Contrast contrast(const RatioSums& left,
                                        const ClusterSums& clustered) const {
    Contrast result = contrast(left);
    if (result.variance == 0) return result;
    const double divisor = left.v * (total_.v - left.v);
    const double squares = total_.v * (total_.v * clustered.squares -
                                       2 * left.v * clustered.products) +
                           left.v * left.v * total_squares_;
    result.variance = std::max(result.variance, squares / (divisor * divisor));
    return result;
  }

  Table terms_;
  RatioSums total_;
  RatioContrast contrast_;
  std::optional<Clusters> clusters_;
  Vector cluster_totals_;
  double total_squares_ = 0;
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
                             const Study& study, bool pooled)
    : least_base_(kRounding * std::max(0.0, node.v)),
      pooled_(pooled || study.scale == Scale::ratio ? node.rr / node.v : 0),
      none_(study.scale == Scale::ratio ? kRounding : study.negligible,
            static_cast<double>(size) * node.rr / (node.v * node.v)) {}

std::unique_ptr<SplitScorer> ratio_scorer(const RatioTerms& terms,
                                          const Sample& node, bool pooled) {
  return std::make_unique<RatioScorer>(terms, node, pooled);
}

}  // namespace causalit
